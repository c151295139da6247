#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/alert_track.h"
#include "pipeline/beds/apnea_history.h"
#include "pipeline/beds/baseline.h"
#include "pipeline/beds/bed_clock.h"
#include "pipeline/beds/care.h"
#include "pipeline/beds/episodes/episode.h"
#include "pipeline/beds/sensor_state.h"

namespace vitals {

// All that a bed knows. A bed made from a copy of it decides just as the original does.
struct BedState {
  BedClock clock{};
  Occupancy occupancy = Occupancy::unknown;  // as last known
  // The stored state was lost, so stillness proves nothing until someone has been seen.
  bool forgotten = false;
  // The real time at which someone was seen to leave, until someone is seen in the bed again.
  std::optional<Span> exited_at{};
  bool in_apnea = false;  // these two are as of the last verdict on breathing
  double pause_s = 0;
  Span breathing_seen_at{};  // the data time of that verdict, or of a movement since
  // The pause so far when a sensor that saw the apnea was taken from the bed, until another has
  // seen enough of it for itself.
  std::optional<double> witness_lost_at_pause_s{};
  // Whether a sensor that never saw the apnea may end it.
  bool trusts_other_sensors = false;
  ApneaHistory apneas{};
  ByVital<VitalBaseline> baselines{};
  SensorStates sensors{};
  AlertTracks alerts{};
  Span updated_at{};      // the real time of the last update
  bool has_news = false;  // a sensor has spoken since
  Care care{};
  OpenEpisodes episodes{};
  // In data time: when the patient last turned over or came to bed, and since when they have moved.
  std::optional<Span> turned_at{};
  std::optional<Span> moving_since{};
  bool is_listed = false;        // it has had a sensor, and has not been deleted since
  Provenance last_provenance{};  // of its last update; it stands while there is no sensor

  bool is_vacant() const { return occupancy == Occupancy::vacant; }
  template <class Test>
  bool any_sensor(Test test) const {
    return std::ranges::any_of(sensors,
                               [&](const auto& entry) { return std::invoke(test, entry.second); });
  }
  bool has_chest_sensor() const { return any_sensor(&SensorState::is_chest_sensor); }
  std::vector<Alert> open_alerts() const;
  // For a state that was stored some time ago: the clocks move on, and the sensors start anew.
  void resume_at(WallTime now);
  // No reading counts any longer. What the sensors remember still does.
  void restart_sensors();
  // For a copy that is kept with raw frames, beside the rules in force. Nothing in it tells who the
  // patient is.
  BedState anonymous() const;
  bool operator==(const BedState&) const = default;
};

// What it takes to go on from a moment in a bed's past.
struct BedSnapshot {
  BedState state{};
  AlertRules rules{};

  bool operator==(const BedSnapshot&) const = default;
};

}  // namespace vitals
