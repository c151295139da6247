#pragma once

#include <map>
#include <optional>

#include "clients/ctl/analyze/replay.h"
#include "sensors/formats/schema/night_schema.h"

namespace vitals::analyze {

// Keeps of a replayed bed's events what the daemon would store, and reports on them.
class NightCollector {
 public:
  // `replay` must run a bed, and outlive it.
  NightCollector(Replay& replay, Profile profile) : replay_(replay), profile_(profile) {}

  void add(const Row& row);
  // Call it once, after the last row.
  v1::NightReport finish(const std::string& recording, bool keeps_waves);

 private:
  void keep(const BedEvents& events, WallTime now);
  void follow_alerts(const std::vector<Alert>& active, WallTime now);

  Replay& replay_;
  Profile profile_;
  std::optional<WallSpan> span_;
  std::map<int64_t, TrendRow> rows_;
  std::map<std::pair<WallTime, EpisodeKind>, Episode> episodes_;
  std::vector<Alert> alerts_;
  std::map<uint64_t, size_t> active_;  // by id: where each is among those
};

// Plays a whole recording. Throws Error.
v1::NightReport report_on(const Input& input, bool keeps_waves, const WarningHandler& warn,
                          const ProgressHandler& on_progress);

}  // namespace vitals::analyze
