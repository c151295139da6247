#include "server/beds/fusion.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

namespace vitals {
namespace {

constexpr std::array most_telling_first{
    Status::apnea,    Status::motion,  Status::weak_signal,  Status::warming_up,  Status::probe_off,
    Status::too_dark, Status::no_face, Status::nobody_there, Status::not_measured};

// Two rates disagree when they differ by more than both of these.
struct Tolerance {
  std::string_view name;
  Vital Reading::* rate;
  double bpm;
  double ratio;
};

constexpr std::array tolerances{
    Tolerance{"heart rate", &Reading::heart_rate_bpm, 10, 0.15},
    Tolerance{"breathing rate", &Reading::respiration_rate_bpm, 4, 0.25}};

std::string contradiction(const Witness& a, const Witness& b) {
  const Reading& first = *a.reading;
  const Reading& second = *b.reading;
  if (first.presence.occupancy == Occupancy::occupied &&
      second.presence.occupancy == Occupancy::vacant) {
    return fmt::format("{} sees someone, {} nobody", a.sensor_id, b.sensor_id);
  }
  if (a.sees_chest && b.sees_chest && first.breathing.apnea == true &&
      second.breathing.apnea == false) {
    return fmt::format("{} sees apnea, {} breathing", a.sensor_id, b.sensor_id);
  }
  for (const Tolerance& tolerance : tolerances) {
    const auto& high = (first.*tolerance.rate).value;
    const auto& low = (second.*tolerance.rate).value;
    if (high && low && *high - *low > std::max(tolerance.bpm, tolerance.ratio * *low)) {
      return fmt::format("{} is {:.0f} by {}, {:.0f} by {}", tolerance.name, *high, a.sensor_id,
                         *low, b.sensor_id);
    }
  }
  return {};
}

}  // namespace

SourcedVital fuse(std::span<const Witness> witnesses, const VitalOf& which) {
  SourcedVital best{Vital::missing(Status::sensor_offline)};
  for (const Witness& witness : witnesses) {
    const Vital& vital = which(*witness.reading);
    if (vital.value && (!best.value || vital.confidence > best.confidence)) {
      best = {vital, witness.sensor_id};
    }
  }
  if (best.value) return best;
  for (const Status reason : most_telling_first) {
    const auto gives_reason = [&](const Witness& witness) {
      return which(*witness.reading).status == reason;
    };
    if (std::ranges::any_of(witnesses, gives_reason)) return {Vital::missing(reason)};
  }
  return best;
}

ApneaVote vote_on_apnea(std::span<const Witness> witnesses) {
  ApneaVote longest_pause;
  ApneaVote latest_breath;
  int lead = 0;
  for (const Witness& witness : witnesses) {
    const Breathing& breathing = witness.reading->breathing;
    if (!witness.sees_chest || !breathing.apnea) continue;
    const ApneaVote vote{breathing.apnea, breathing.pause_s, witness.sensor_id};
    if (*vote.apnea) {
      ++lead;
      if (!longest_pause.apnea || vote.pause_s > longest_pause.pause_s) longest_pause = vote;
    } else {
      if (witness.reading->respiration_rate_bpm.value) --lead;
      if (!latest_breath.apnea || vote.pause_s < latest_breath.pause_s) latest_breath = vote;
    }
  }
  return longest_pause.apnea && lead >= 0 ? longest_pause : latest_breath;
}

std::string find_disagreement(std::span<const Witness> witnesses) {
  for (const Witness& a : witnesses) {
    for (const Witness& b : witnesses) {
      if (std::string found = contradiction(a, b); !found.empty()) return found;
    }
  }
  return {};
}

}  // namespace vitals
