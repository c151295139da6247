#include "pipeline/stages/occupancy/known_breath.h"

#include <algorithm>
#include <cmath>

#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {

// The second way is the lesser in a weak breath. By itself it is a curtain that was learnt with it.
BreathPattern::Parts KnownBreath::split(const Eigen::MatrixXcd& strides) const {
  BreathPattern::Parts parts = pattern_->split(strides);
  if (parts.all < full_breath_share * usual_power_)
    parts.foreign = std::max(parts.foreign, parts.all - 2 * parts.own);
  return parts;
}

bool KnownBreath::is_full(double power) const {
  constexpr double times_rival = 3;
  return power >= std::max(full_breath_share * usual_power_, times_rival * rival_power_);
}

bool KnownBreath::is_faint(double power) const {
  constexpr double heartbeat_share = 0.01;
  constexpr double faint_share = 0.1;
  return power > heartbeat_share * lasting_power_ && power < faint_share * lasting_power_;
}

bool KnownBreath::is_worth_learning(const Candidate& candidate, bool still_fits,
                                    bool has_near_bystander) const {
  const auto& [found, strides, gated, power] = candidate;
  // Face down, a breath may be far weaker than before, but it keeps its rhythm. So does a heart.
  const bool is_weak = power < least_breath_share * usual_power_;
  if (is_weak && (still_fits || !has_rhythm(gated) || !is_slow(gated))) return false;
  // Between gasps a curtain is the strongest thing there, and the pattern must not become its.
  if (still_fits && power < full_breath_share * usual_power_) {
    const BreathPattern::Parts parts = split(pattern_->gated(strides));
    if (parts.own < clearly_own_to_foreign * parts.foreign) return false;
  }
  // Beside a rival only an even breath teaches anything, or the pattern would slide over to it.
  return !pattern_ || !(has_rival() || has_near_bystander) ||
         has_plain_rhythm(gated * found.weights());
}

void KnownBreath::refine(const BreathPattern& pattern, double power, int seconds) {
  constexpr double rises_in_s = 10;
  constexpr double falls_in_s = 300;
  for (int second = 0; second < seconds; ++second) {
    const double follows_in_s = power > usual_power_ ? rises_in_s : falls_in_s;
    usual_power_ += (power - usual_power_) / follows_in_s;
    lasting_power_ *= std::pow(power / lasting_power_, 1 / falls_in_s);
    keep(pattern);
  }
}

void KnownBreath::replace(const BreathPattern& pattern, double power) {
  usual_power_ = lasting_power_ = power;
  keep(pattern);
}

void KnownBreath::keep(const BreathPattern& pattern) {
  constexpr int rival_memory_s = 60;
  pattern_ = pattern;
  rival_power_ = std::max(has_rival() ? rival_power_ : 0, pattern.rival_power());
  rival_fades_in_s_ =
      pattern.rival_power() > 0 ? rival_memory_s : std::max(rival_fades_in_s_ - 1, 0);
}

}  // namespace vitals
