#include "server/store/overdue_file.h"

#include <algorithm>
#include <utility>

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "server/store/checkpoint.h"

namespace vitals {
namespace {

constexpr auto overdue_name = "overdue.pb";

}  // namespace

OverdueFile::OverdueFile(std::filesystem::path state_dir, std::string boot_id)
    : state_dir_(std::move(state_dir)), boot_id_(std::move(boot_id)) {}

void OverdueFile::add_to(StoredState& state) const {
  std::optional<StoredState> later = Checkpoint(state_dir_, boot_id_, overdue_name).read();
  if (!later || later->lineage.first_boot_id != state.lineage.first_boot_id ||
      later->lineage.write_count <= state.lineage.write_count) {
    return;
  }
  state.lineage = later->lineage;
  for (auto& [id, bed] : later->beds) state.beds[id] = std::move(bed);
  std::ranges::move(later->unwritten_records, std::back_inserter(state.unwritten_records));
  for (const v1::AlertEvent& event : later->unwritten_events) {
    if (event.sequence() <= state.counters.last_sequence) continue;
    state.unwritten_events.push_back(event);
    state.counters = {event.sequence(), std::max(state.counters.last_id, event.alert().id())};
  }
  // The file names one run: the one that wrote it.
  state.last_sequence_by_boot[later->last_sequence_by_boot.begin()->first] =
      state.counters.last_sequence;
}

void OverdueFile::write(const Batch& batch, const Lineage& lineage) {
  Checkpoint file(state_dir_, boot_id_, overdue_name);
  file.update(batch, {}, {}, lineage);
  const std::scoped_lock lock(mutex_);
  needed_until_ = lineage.write_count;
  try {
    file.write_without_sync();
  } catch (const Error& error) {
    spdlog::debug("{}", error.what());  // the store raises the alert for a failed disk
  }
}

void OverdueFile::on_stored(uint64_t write_count) {
  const std::scoped_lock lock(mutex_);
  if (!needed_until_ || write_count < *needed_until_) return;
  needed_until_.reset();
  Checkpoint(state_dir_, boot_id_, overdue_name).remove();
}

}  // namespace vitals
