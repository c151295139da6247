#pragma once

#include <optional>

#include "pipeline/stages/occupancy/breath_pattern.h"

namespace vitals {

// Shares of the usual power of a breath.
inline constexpr double least_breath_share = 0.02;
inline constexpr double full_breath_share = 0.25;
// In power. Another's breath at the same distance puts a part of itself into the pattern.
inline constexpr double clearly_own_to_foreign = 4;

// What has been learnt of one person's breath: its pattern, its usual power, and the power of a
// rival, which is anything that sways in the same bins.
class KnownBreath {
 public:
  struct Candidate {
    const BreathPattern& pattern;
    const Eigen::MatrixXcd& strides;  // in which it was found, with every bin
    const Eigen::MatrixXcd& gated;    // the columns of its gate
    double power = 0;
  };

  const std::optional<BreathPattern>& pattern() const { return pattern_; }
  double usual_power() const { return usual_power_; }
  bool has_rival() const { return rival_fades_in_s_ > 0; }

  // Needs a pattern, and `strides` of its gate.
  BreathPattern::Parts split(const Eigen::MatrixXcd& strides) const;
  // Whether a motion is as large as a breath, and too large for the rival.
  bool is_full(double power) const;
  // Whether it is more than a heartbeat, but far less than a breath.
  bool is_faint(double power) const;

  bool is_worth_learning(const Candidate& candidate, bool still_fits,
                         bool has_near_bystander) const;
  // Call with the same posture's latest pattern, and the seconds that it stands for.
  void refine(const BreathPattern& pattern, double power, int seconds);
  // For a new posture.
  void replace(const BreathPattern& pattern, double power);
  void follow_echoes(const Eigen::MatrixXcd& strides) { pattern_->follow_echoes(strides); }
  void forget_pattern() { pattern_.reset(); }

 private:
  void keep(const BreathPattern& pattern);

  std::optional<BreathPattern> pattern_;
  double usual_power_ = 0;
  double lasting_power_ = 0;  // which a spell of deep breathing hardly raises
  double rival_power_ = 0;
  int rival_fades_in_s_ = 0;
};

}  // namespace vitals
