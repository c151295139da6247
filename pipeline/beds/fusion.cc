#include "pipeline/beds/fusion.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace vitals {
namespace {

constexpr std::array most_telling_first{
    Status::apnea,       Status::no_pulse,     Status::below_range,  Status::above_range,
    Status::too_slow,    Status::someone_else, Status::motion,       Status::sensor_moved,
    Status::weak_signal, Status::warming_up,   Status::probe_off,    Status::too_dark,
    Status::no_face,     Status::nobody_there, Status::not_measured, Status::sensor_offline};

constexpr std::array most_cautious_first{BedPhase::maybe_gone, BedPhase::unseen, BedPhase::leaving,
                                         BedPhase::attended,   BedPhase::in_bed, BedPhase::empty};

bool tells_more(Status reason, Status other) {
  return std::ranges::find(most_telling_first, reason) <
         std::ranges::find(most_telling_first, other);
}

// With `only_from`, other kinds have no say, even in why there is no value.
template <class Pick>
SourcedVital most_confident(const SensorStates& sensors, std::optional<SensorKind> only_from,
                            Pick pick) {
  SourcedVital best{Vital::missing(Status::sensor_offline)};
  bool can_be_measured = !only_from;
  for (const auto& [id, sensor] : sensors) {
    if (only_from && sensor.known.kind != only_from) continue;
    can_be_measured = true;
    if (!sensor.is_online()) continue;
    const Vital& vital = pick(sensor.latest);
    if (vital.value && (!best.value || vital.confidence > best.confidence)) {
      best = {vital, id};
    } else if (!best.value && tells_more(vital.status, best.status)) {
      best.status = vital.status;
    }
  }
  return can_be_measured ? best : SourcedVital{};
}

// A probe feels the pulse, and a chest sensor sees the breath. Others infer them from a ripple.
bool is_first_hand(const SensorState& sensor, const VitalDefinition& vital) {
  return &vital == &respiration_rate_vital ? sensor.is_chest_sensor()
                                           : sensor.known.kind == SensorKind::ppg;
}

// Sensors' ranges differ, so one may have a number for what is past another's.
bool bears_out(const Vital& seen, Status past_range, const VitalDefinition& vital) {
  if (!seen.value) return seen.status == past_range;
  return past_range == Status::below_range ? *seen.value < vital.common_range.low
                                           : *seen.value > vital.common_range.high;
}

// A rhythm past the range is most often misread as its double or its half, which look normal. So it
// gives way only to a sensor that is better placed, or to an equal that puts a number on it.
std::optional<Status> standing_past_range(const SensorStates& sensors, const VitalDefinition& vital,
                                          const SourcedVital& best) {
  const bool is_known_first_hand = std::ranges::any_of(sensors, [&](const auto& entry) {
    const SensorState& sensor = entry.second;
    const Vital& seen = sensor.latest.vitals[vital];
    return sensor.is_online() && is_first_hand(sensor, vital) && seen.is_seen();
  });
  for (const auto& [id, sensor] : sensors) {
    const Status status = sensor.latest.vitals[vital].status;
    if (!sensor.is_online() || !is_past_range(status) ||
        is_first_hand(sensor, vital) != is_known_first_hand) {
      continue;
    }
    const bool has_number = best.value && bears_out(best, status, vital) &&
                            is_first_hand(sensors.at(best.sensor_id), vital) == is_known_first_hand;
    if (!has_number) return status;
  }
  return std::nullopt;
}

// When two sure sensors contradict each other, the last thousandth of confidence says nothing.
SourcedVital or_better_placed(const SensorStates& sensors, const VitalDefinition& vital,
                              const SourcedVital& best) {
  constexpr double sure = 0.9;
  if (!best.value || is_first_hand(sensors.at(best.sensor_id), vital)) return best;
  for (const auto& [id, sensor] : sensors) {
    const Vital& seen = sensor.latest.vitals[vital];
    if (sensor.is_online() && is_first_hand(sensor, vital) && seen.value &&
        seen.confidence >= sure &&
        std::abs(*seen.value - *best.value) > vital.tolerance.at(*seen.value)) {
      return {seen, id};
    }
  }
  return best;
}

std::string said_of(const Vital& vital) {
  if (vital.value) return fmt::format("{:.0f}", *vital.value);
  return vital.status == Status::below_range ? "below the range" : "above the range";
}

bool contradicts(const Vital& one, const Vital& other, const VitalDefinition& vital) {
  if (is_past_range(one.status)) return other.is_seen() && !bears_out(other, one.status, vital);
  return one.value && other.value && *one.value - *other.value > vital.tolerance.at(*other.value);
}

std::string contradiction(const SensorStates::value_type& one,
                          const SensorStates::value_type& other) {
  const auto& [a, first] = one;
  const auto& [b, second] = other;
  if (&first == &second || !first.is_online() || !second.is_online()) return {};
  if (first.latest.occupancy == Occupancy::occupied &&
      second.latest.occupancy == Occupancy::vacant) {
    return fmt::format("{} sees someone, {} nobody", a, b);
  }
  if (first.is_chest_sensor() && second.is_chest_sensor() && first.latest.apnea == true &&
      second.latest.apnea == false) {
    return fmt::format("{} sees apnea, {} breathing", a, b);
  }
  for (const VitalDefinition& vital : vital_table) {
    const Vital& by_first = first.latest.vitals[vital];
    const Vital& by_second = second.latest.vitals[vital];
    if (!contradicts(by_first, by_second, vital)) continue;
    return fmt::format("{} is {} by {}, {} by {}", vital.name_in_sentence(), said_of(by_first), a,
                       said_of(by_second), b);
  }
  return {};
}

}  // namespace

SourcedVital fuse(const SensorStates& sensors, const VitalDefinition& vital) {
  SourcedVital best =
      most_confident(sensors, vital.only_from,
                     [&](const Observation& seen) -> auto& { return seen.vitals[vital]; });
  if (!best.is_seen()) return best;
  best = or_better_placed(sensors, vital, best);
  const auto past_range = standing_past_range(sensors, vital, best);
  return past_range ? SourcedVital{Vital::missing(*past_range)} : best;
}

std::optional<bool> fuse_irregular_pulse(const SensorStates& sensors) {
  std::optional<bool> by_probes;
  std::optional<bool> by_others;
  for (const auto& [id, sensor] : sensors) {
    if (!sensor.is_online()) continue;
    auto& word = is_first_hand(sensor, heart_rate_vital) ? by_probes : by_others;
    word = std::max(word, sensor.latest.is_pulse_irregular);
  }
  return by_probes ? by_probes : by_others;
}

SourcedVital fuse_motion(const SensorStates& sensors) {
  return most_confident(sensors, std::nullopt,
                        [](const Observation& seen) -> auto& { return seen.motion_level; });
}

ApneaVote vote_on_apnea(const SensorStates& sensors) {
  ApneaVote longest_pause;
  ApneaVote latest_breath;
  int lead = 0;
  for (const auto& [id, sensor] : sensors) {
    if (!sensor.is_online() || !sensor.is_chest_sensor() || !sensor.latest.apnea) continue;
    const ApneaVote vote{sensor.latest.apnea, sensor.latest.pause_s, id};
    if (*vote.apnea) {
      ++lead;
      if (!longest_pause.apnea || vote.pause_s > longest_pause.pause_s) longest_pause = vote;
    } else {
      if (sensor.latest.vitals[respiration_rate_vital].value) --lead;
      if (!latest_breath.apnea || vote.pause_s < latest_breath.pause_s) latest_breath = vote;
    }
  }
  return longest_pause.apnea && lead >= 0 ? longest_pause : latest_breath;
}

BedPhase fuse_phase(const SensorStates& sensors) {
  for (const BedPhase phase : most_cautious_first) {
    for (const auto& [id, sensor] : sensors) {
      if (sensor.is_online() && sensor.phase() == phase) return phase;
    }
  }
  return BedPhase::unknown;
}

int fuse_others_in_view(const SensorStates& sensors) {
  int most = 0;
  for (const auto& [id, sensor] : sensors) {
    if (sensor.is_online()) most = std::max(most, sensor.others_in_view());
  }
  return most;
}

std::string find_disagreement(const SensorStates& sensors) {
  for (const auto& one : sensors) {
    for (const auto& other : sensors) {
      if (std::string found = contradiction(one, other); !found.empty()) return found;
    }
  }
  return {};
}

}  // namespace vitals
