#include "pipeline/stages/occupancy/effort_watch.h"

namespace vitals {
namespace {

constexpr int effort_look_s = 6;
constexpr double opposed_agreement = -0.3;
constexpr int opposed_for_s = 20;
constexpr double least_effort_growth = 1.5;  // in power, over the first efforts or the usual breath
constexpr double same_body_share = 0.1;      // more outside the pattern is someone else
constexpr double agreeing = 0.4;
// Opposed halves with no more effort than before are a new way of lying.
constexpr int new_posture_after_s = 90;

// From -1 to 1: whether the near and the far bins move as they do together in the pattern. Where
// the chest ends is not known, so it is the worst of all fair places to part them.
double agreement_of_halves(const Eigen::MatrixXcd& strides, const Eigen::VectorXcd& weights) {
  constexpr double least_part = 0.1;  // of the pattern's power
  double worst = 1;
  for (dsp::Index near = 1; near < weights.size(); ++near) {
    const double part = weights.head(near).squaredNorm();
    if (std::min(part, 1 - part) < least_part) continue;
    const dsp::Index far = weights.size() - near;
    const Eigen::VectorXcd first = strides.leftCols(near) * weights.head(near);
    const Eigen::VectorXcd second = strides.rightCols(far) * weights.tail(far);
    const double size = first.norm() * second.norm();
    if (size > 0) worst = std::min(worst, first.dot(second).real() / size);
  }
  return worst;
}

}  // namespace

void EffortWatch::update(const EchoHistory& history, double still_s, const BreathPattern& pattern,
                         double usual_power) {
  constexpr double least_power = 0.05;  // of the usual
  if (still_s < effort_look_s) return;
  const Eigen::MatrixXcd recent = history.strides(effort_look_s, pattern.gate());
  const BreathPattern::Parts now = pattern.split(recent);
  const double power = now.all;
  const double agreement = agreement_of_halves(recent, pattern.weights());
  if (agreement >= agreeing || power < least_power * usual_power || now.foreign > power / 2) {
    opposed_s_ = std::max(std::min(opposed_s_, effort_look_s) - 1, 0);
    is_paradoxical_ &= opposed_s_ > 0;
    return;
  }
  opposed_s_ += 1;
  if (is_paradoxical_ || opposed_s_ < opposed_for_s) return;
  const Eigen::MatrixXcd whole =
      history.strides(std::min<double>(still_s, opposed_for_s), pattern.gate());
  const BreathPattern::Parts parts = pattern.split(whole);
  const double effort = parts.all;
  if (opposed_s_ == opposed_for_s) first_effort_ = std::min(effort, usual_power);
  is_paradoxical_ = agreement_of_halves(whole, pattern.weights()) < opposed_agreement &&
                    effort > least_effort_growth * first_effort_ && has_rhythm(whole) &&
                    parts.foreign < same_body_share * effort;
}

bool EffortWatch::is_suspected() const {
  return is_paradoxical_ || (opposed_s_ > 0 && opposed_s_ < new_posture_after_s);
}

}  // namespace vitals
