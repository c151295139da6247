#include "pipeline/beds/fusion.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace vitals {
namespace {

constexpr std::array most_telling_first{
    Status::apnea,        Status::no_pulse,      Status::too_slow,    Status::someone_else,
    Status::motion,       Status::sensor_moved,  Status::weak_signal, Status::warming_up,
    Status::probe_off,    Status::too_dark,      Status::no_face,     Status::nobody_there,
    Status::not_measured, Status::sensor_offline};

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

std::string contradiction(const SensorStates::value_type& one,
                          const SensorStates::value_type& other) {
  const auto& [a, first] = one;
  const auto& [b, second] = other;
  if (&first == &second || !first.is_online() || !second.is_online()) return {};
  if (first.latest.occupancy == Occupancy::occupied &&
      second.latest.occupancy == Occupancy::vacant) {
    return fmt::format("{} sees someone, {} nobody", a, b);
  }
  if (sees_chest(first.known.kind) && sees_chest(second.known.kind) && first.latest.apnea == true &&
      second.latest.apnea == false) {
    return fmt::format("{} sees apnea, {} breathing", a, b);
  }
  for (const VitalDefinition& vital : vital_table) {
    const auto& high = first.latest.vitals[vital].value;
    const auto& low = second.latest.vitals[vital].value;
    if (!high || !low || *high - *low <= vital.tolerance.at(*low)) continue;
    return fmt::format("{} is {:.0f} by {}, {:.0f} by {}", vital.name_in_sentence(), *high, a, *low,
                       b);
  }
  return {};
}

}  // namespace

SourcedVital fuse(const SensorStates& sensors, const VitalDefinition& vital) {
  return most_confident(sensors, vital.only_from,
                        [&](const Observation& seen) -> auto& { return seen.vitals[vital]; });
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
    if (!sensor.is_online() || !sees_chest(sensor.known.kind) || !sensor.latest.apnea) continue;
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
