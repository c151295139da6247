#include "server/store/checkpoint.h"

#include <algorithm>
#include <span>

#include <zlib.h>

#include "pipeline/core/error.h"
#include "sensors/formats/schema/bed_state_schema.h"
#include "sensors/transport/io/files.h"
#include "server/store/reserved_space.h"

namespace vitals {
namespace {

// The file is written whole, so it must stay small however long the database is away.
constexpr size_t most_checkpoint_entries = 2000;

template <class Entry>
void keep_latest(const std::vector<Entry>& earlier, const std::vector<Entry>& later,
                 google::protobuf::RepeatedPtrField<Entry>& kept) {
  const auto latest = [](std::span<const Entry> entries, size_t most) {
    return entries.last(std::min(entries.size(), most));
  };
  const auto own = latest(later, most_checkpoint_entries);
  kept.Clear();
  for (const auto entries : {latest(earlier, most_checkpoint_entries - own.size()), own}) {
    kept.Add(entries.begin(), entries.end());
  }
}

// An encoded message that holds only the checksum, and so adds that field when it is appended.
std::string checksum_field_of(std::string_view bytes) {
  v1::StoredCheckpoint field;
  field.set_checksum(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
  return field.SerializeAsString();
}

// Pads with a field that the content then gives again, since the last value of a field counts.
std::string sealed(const std::string& content, size_t least_bytes = 0) {
  v1::StoredCheckpoint padding;
  padding.set_write_count(1);
  const std::string filler = padding.SerializeAsString();
  const size_t sealed_bytes = content.size() + checksum_field_of("").size();
  std::string bytes;
  while (bytes.size() + sealed_bytes < least_bytes) bytes += filler;
  bytes += content;
  return bytes + checksum_field_of(bytes);
}

bool is_intact(std::string_view bytes) {
  const size_t field_size = checksum_field_of("").size();
  return bytes.size() > field_size &&
         bytes.ends_with(checksum_field_of(bytes.substr(0, bytes.size() - field_size)));
}

std::map<std::string, BedState> beds_in(const v1::StoredCheckpoint& content) {
  std::map<std::string, BedState> beds;
  for (const auto& [id, bytes] : content.beds()) {
    v1::BedState message;
    if (!message.ParseFromString(bytes)) {
      throw Error(Error::Kind::bad_data, "a bed in the checkpoint is unreadable");
    }
    beds[id] = from_message(message);
  }
  return beds;
}

}  // namespace

Checkpoint::Checkpoint(const std::filesystem::path& state_dir, const std::string& boot_id,
                       const char* name)
    : path_(state_dir / name) {
  content_.set_boot_id(boot_id);
}

std::optional<StoredState> Checkpoint::read() const {
  if (is_absent(path_)) return std::nullopt;
  const std::string bytes = read_whole_file(path_);
  v1::StoredCheckpoint found;
  if (!is_intact(bytes) || !found.ParseFromString(bytes)) {
    throw Error(Error::Kind::bad_data, path_.string() + " is damaged");
  }
  return StoredState{.beds = beds_in(found),
                     .counters = {found.last_sequence(), found.last_alert_id()},
                     .last_sequence_by_boot = {{found.boot_id(), found.last_sequence()}},
                     .lost = found.lost(),
                     .lineage = {found.first_boot_id(), found.write_count()},
                     .unwritten_events = {found.events().begin(), found.events().end()},
                     .unwritten_records = {found.records().begin(), found.records().end()}};
}

void Checkpoint::reset_to(const StoredState& state) {
  content_.clear_beds();
  update({.beds = state.beds},
         {.events = state.unwritten_events, .records = state.unwritten_records}, state.counters,
         state.lineage);
  content_.set_lost(state.lost);
}

void Checkpoint::update(const Batch& batch, const Batch& earlier, AlertCounters counters,
                        const Lineage& lineage) {
  content_.set_first_boot_id(lineage.first_boot_id);
  content_.set_write_count(lineage.write_count);
  content_.set_last_sequence(counters.last_sequence);
  content_.set_last_alert_id(counters.last_id);
  for (const auto& [id, state] : batch.beds) {
    (*content_.mutable_beds())[id] = to_message(state).SerializeAsString();
  }
  // A run's first batch holds all of its beds, each of which knows whether it is forgotten.
  if (!batch.beds.empty()) content_.set_lost(false);

  keep_latest(earlier.events, batch.events, *content_.mutable_events());
  keep_latest(earlier.records, batch.records, *content_.mutable_records());
}

void Checkpoint::write() const {
  const std::string content = content_.SerializeAsString();
  const ReservedSpace reserve(path_);
  try {
    replace_file(path_, sealed(content));
    reserve.keep_for(content.size());
  } catch (const Error&) {
    if (!reserve.replace_file([&](size_t least_bytes) { return sealed(content, least_bytes); })) {
      throw;
    }
  }
}

void Checkpoint::write_without_sync() const {
  const std::filesystem::path draft = path_.string() + ".new";
  write_all(create_file(draft), sealed(content_.SerializeAsString()), draft);
  std::error_code failure;
  std::filesystem::rename(draft, path_, failure);
  if (failure) throw Error(Error::Kind::unavailable, "cannot write " + path_.string());
}

void Checkpoint::remove() const {
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
  unlink((path_.string() + ".new").c_str());
}

std::map<std::string, BedState> Checkpoint::beds() const { return beds_in(content_); }

}  // namespace vitals
