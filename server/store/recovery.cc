#include "server/store/recovery.h"

#include <algorithm>
#include <utility>

namespace vitals {
namespace {

// The times of a track are on its own bed's clock, so only the alerts can be carried over.
void add_open_alerts(const BedState& from, BedState& to) {
  for (Alert alert : from.open_alerts()) {
    alert.pause.reset();
    AlertTrack& track = to.alerts[alert.subject];
    if (!track.alert) track = {.alert = std::move(alert)};
  }
}

// The checkpoint is from a run that could not read the database, and so began from nothing.
void merge_lineages(const StoredState& database, StoredState& checkpoint) {
  for (auto& [id, bed] : checkpoint.beds) {
    for (auto& [subject, track] : bed.alerts) {
      if (track.alert && track.alert->id <= database.counters.last_id) {
        track.alert->id = ++checkpoint.counters.last_id;
      }
    }
  }
  std::erase_if(checkpoint.unwritten_events, [&](const v1::AlertEvent& event) {
    return event.alert().id() <= database.counters.last_id;
  });
  for (auto [id, other] : database.beds) {
    const auto [place, is_new] = checkpoint.beds.try_emplace(id, other);
    if (is_new) continue;
    BedState& kept = place->second;
    Care care = kept.care.stay ? kept.care : other.care;
    care.doubt_standby();
    care.revision = kept.care.revision + other.care.revision + 1;
    if (other.occupancy == Occupancy::occupied && kept.occupancy != Occupancy::occupied) {
      std::swap(kept, other);
    }
    add_open_alerts(other, kept);
    kept.care = std::move(care);
  }
  checkpoint.lineage = database.lineage;
}

}  // namespace

StoredState reconcile(StoredState database, StoredState checkpoint) {
  const bool is_related = database.lineage.first_boot_id == checkpoint.lineage.first_boot_id;
  const auto progress = [](const StoredState& state) {
    return std::pair(state.counters.last_sequence, state.lineage.write_count);
  };
  if (is_related && progress(database) > progress(checkpoint)) return database;

  checkpoint.counters = {
      std::max(checkpoint.counters.last_sequence, database.counters.last_sequence),
      std::max(checkpoint.counters.last_id, database.counters.last_id)};
  checkpoint.last_sequence_by_boot.merge(database.last_sequence_by_boot);
  std::erase_if(checkpoint.unwritten_events, [&](const v1::AlertEvent& event) {
    return event.sequence() <= database.counters.last_sequence;
  });
  if (!is_related) merge_lineages(database, checkpoint);
  return checkpoint;
}

void allow_for_lost_changes(StoredState& state, WallTime now) {
  state.lost = true;
  for (auto& [id, bed] : state.beds) {
    bed.care.doubt_standby();
    if (bed.occupancy == Occupancy::occupied) continue;
    bed.occupancy = Occupancy::unknown;
    bed.forgotten = true;
  }
  // No run has a thousand events a second, so its numbers never overtake the milliseconds.
  const auto unix_ms = static_cast<uint64_t>(std::max<int64_t>(
      0, std::chrono::floor<std::chrono::milliseconds>(now.time_since_epoch()).count()));
  state.counters = {std::max(state.counters.last_sequence, unix_ms),
                    std::max(state.counters.last_id, unix_ms)};
}

}  // namespace vitals
