#include "pipeline/beds/standby.h"

#include <algorithm>

#include <fmt/core.h>

#include "pipeline/beds/durations.h"
#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr std::chrono::hours usual_absence{4};
constexpr std::chrono::hours longest_absence{24};
// Or a patient whose trip was called off, or whose return no sensor can see, would lie unwatched
// for hours.
constexpr std::chrono::minutes longest_unconfirmed_absence{10};

enum class Whereabouts { unknown, at_bed, gone };

Whereabouts by_probe(const SensorState& sensor) {
  const Vital& pulse = sensor.latest.vitals[heart_rate_vital];
  if (pulse.is_seen() || pulse.status == Status::no_pulse) return Whereabouts::at_bed;
  const bool is_off = pulse.status == Status::probe_off || pulse.status == Status::no_face;
  return is_off ? Whereabouts::gone : Whereabouts::unknown;
}

// It waits for no rate, since whoever comes back may stop breathing before there is one.
Whereabouts by_chest(const SensorState& sensor) {
  const Observation& seen = sensor.latest;
  // A sensor that is unsure who left cannot be trusted to see them return.
  if (sensor.phase() == BedPhase::maybe_gone) {
    return seen.shows_movement() ? Whereabouts::at_bed : Whereabouts::gone;
  }
  if (seen.occupancy == Occupancy::unknown) return Whereabouts::unknown;
  return seen.occupancy == Occupancy::occupied ? Whereabouts::at_bed : Whereabouts::gone;
}

// One sensor that sees them is enough. A probe that is off counts only where no better can tell.
Whereabouts whereabouts_in(const BedState& state) {
  Whereabouts found = Whereabouts::unknown;
  for (const auto& [id, sensor] : state.sensors) {
    if (!sensor.is_online()) continue;
    const Whereabouts seen = sensor.is_chest_sensor() ? by_chest(sensor) : by_probe(sensor);
    if (seen == Whereabouts::at_bed) return seen;
    if (seen == Whereabouts::gone && sensor.is_chest_sensor() == state.has_chest_sensor()) {
      found = seen;
    }
  }
  return found;
}

Span next_deadline(Span longest, const BedClock& clock) {
  return clock.real + std::min<Span>(longest_unconfirmed_absence, longest);
}

}  // namespace

Standby begin_standby(const StandbyOrder& order, const std::string& actor, Span longest,
                      const BedClock& clock) {
  const Span most = order.until_back ? longest_absence : longest;
  const double duration_s =
      order.duration_s.value_or(order.until_back ? to_seconds(usual_absence) : 0);
  if (duration_s < 1 || duration_s > to_seconds(most)) {
    throw invalid_argument(
        fmt::format("say how long the standby lasts, from 1 s to {}", duration_in_words(most)),
        "duration");
  }
  const Span duration = from_seconds(duration_s);
  return {.actor = actor,
          .reason = order.reason,
          .start_time = clock.wall,
          .end_time = clock.wall + duration,
          .phase = order.until_back ? StandbyPhase::awaiting_departure : StandbyPhase::timed,
          .ends_at = clock.real + duration,
          .seen_gone_by = next_deadline(longest, clock)};
}

std::optional<std::string_view> follow_standby(Standby& standby, const BedState& state,
                                               Span longest) {
  if (standby.ends_at == Span{}) return "a restart could not tell whether it still held";
  if (state.clock.real >= standby.ends_at) return "its time ran out";
  if (standby.phase == StandbyPhase::timed) return std::nullopt;
  const Whereabouts patient = whereabouts_in(state);
  if (patient == Whereabouts::gone) {
    standby.phase = StandbyPhase::away;
    standby.seen_gone_by = next_deadline(longest, state.clock);
  }
  const bool is_away = standby.phase == StandbyPhase::away;
  if (is_away && patient == Whereabouts::at_bed) return "someone is in the bed again";
  if (state.clock.real < standby.seen_gone_by) return std::nullopt;
  return is_away ? "no sensor could see a return" : "the patient was not seen to leave";
}

}  // namespace vitals
