#include "pipeline/beds/standby.h"

#include <fmt/core.h>

#include "pipeline/beds/durations.h"
#include "pipeline/beds/fusion.h"
#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr std::chrono::hours usual_absence{4};
constexpr std::chrono::hours longest_absence{24};
// Or a patient whose trip was called off would lie unwatched for hours.
constexpr std::chrono::minutes time_to_leave{10};

enum class Whereabouts { unknown, at_bed, gone };

bool is_chest_sensor_online(const SensorState& sensor) {
  return sensor.is_online() && sensor.is_chest_sensor();
}

Whereabouts by_probes(const BedState& state) {
  Whereabouts found = Whereabouts::unknown;
  for (const auto& [id, sensor] : state.sensors) {
    if (!sensor.is_online()) continue;
    const Vital& pulse = sensor.latest.vitals[heart_rate_vital];
    if (pulse.is_seen() || pulse.status == Status::no_pulse) return Whereabouts::at_bed;
    if (pulse.status == Status::probe_off || pulse.status == Status::no_face) {
      found = Whereabouts::gone;
    }
  }
  return found;
}

// It waits for no rate, since whoever comes back may stop breathing before there is one.
Whereabouts whereabouts_in(const BedState& state) {
  if (!state.any_sensor(is_chest_sensor_online)) return by_probes(state);
  const bool is_seen = state.any_sensor([](const SensorState& sensor) {
    return is_chest_sensor_online(sensor) && sensor.latest.occupancy == Occupancy::occupied &&
           sensor.phase() != BedPhase::maybe_gone;
  });
  if (is_seen) return Whereabouts::at_bed;
  const BedPhase phase = fuse_phase(state.sensors);
  const bool is_gone = state.exited_at || state.is_vacant() || phase == BedPhase::maybe_gone ||
                       phase == BedPhase::unseen;
  return is_gone ? Whereabouts::gone : Whereabouts::unknown;
}

}  // namespace

Standby begin_standby(const StandbyOrder& order, const std::string& actor, Span longest,
                      const BedClock& clock) {
  if (order.until_back) longest = longest_absence;
  const double duration_s =
      order.duration_s.value_or(order.until_back ? to_seconds(usual_absence) : 0);
  if (duration_s < 1 || duration_s > to_seconds(longest)) {
    throw invalid_argument(
        fmt::format("say how long the standby lasts, from 1 s to {}", duration_in_words(longest)),
        "duration");
  }
  const Span duration = from_seconds(duration_s);
  return {.actor = actor,
          .reason = order.reason,
          .start_time = clock.wall,
          .end_time = clock.wall + duration,
          .phase = order.until_back ? StandbyPhase::awaiting_departure : StandbyPhase::timed,
          .ends_at = clock.real + duration,
          .leave_by = order.until_back ? clock.real + time_to_leave : Span{}};
}

std::optional<std::string_view> follow_standby(Standby& standby, const BedState& state) {
  if (standby.ends_at == Span{}) return "a restart could not tell whether it still held";
  if (state.clock.real >= standby.ends_at) return "its time ran out";
  if (standby.phase == StandbyPhase::timed) return std::nullopt;
  const Whereabouts patient = whereabouts_in(state);
  if (standby.phase == StandbyPhase::away) {
    if (patient == Whereabouts::at_bed) return "the patient is back in bed";
  } else if (patient == Whereabouts::gone || state.clock.real >= standby.leave_by) {
    if (patient == Whereabouts::at_bed) return "the patient did not leave";
    standby.phase = StandbyPhase::away;
    standby.leave_by = {};
  }
  return std::nullopt;
}

}  // namespace vitals
