#include "server/frames/bed_past.h"

#include <algorithm>

#include "sensors/formats/schema/bed_state_schema.h"

namespace vitals {
namespace {

constexpr std::chrono::seconds reading_period{1};

}  // namespace

BedSnapshot BedPast::Entry::snapshot() const {
  v1::BedState message;
  message.ParseFromString(state);
  return {from_message(message), *rules};
}

void BedPast::add(FrameTime time, const Bed& bed) {
  const bool has_same_rules = !entries_.empty() && *entries_.back().rules == bed.rules();
  entries_.push_back(
      {time, bed.command_count(), to_message(bed.state().anonymous()).SerializeAsString(),
       has_same_rules ? entries_.back().rules : std::make_shared<AlertRules>(*bed.rules())});
  while (time - entries_.front().time > evidence_span_before) entries_.pop_front();
}

BedPast BedPast::until_now(const Bed& bed) const {
  BedPast past = *this;
  if (!entries_.empty() && entries_.back().command_count != bed.command_count()) {
    past.add(entries_.back().time + reading_period, bed);
  }
  return past;
}

std::map<FrameTime, BedSnapshot> BedPast::snapshots_from(FrameTime first_frame) const {
  if (entries_.empty()) return {};
  auto entry = std::ranges::upper_bound(entries_, first_frame, {}, &Entry::time);
  if (entry == entries_.end()) --entry;
  std::map<FrameTime, BedSnapshot> snapshots{{first_frame, entry->snapshot()}};
  for (auto before = entry++; entry != entries_.end(); before = entry++) {
    if (entry->command_count == before->command_count) continue;
    snapshots[entry->time - reading_period] = entry->snapshot();
  }
  return snapshots;
}

}  // namespace vitals
