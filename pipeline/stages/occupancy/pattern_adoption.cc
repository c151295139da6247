#include "pipeline/stages/occupancy/pattern_adoption.h"

#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {
namespace {

bool is_one_body(const NewBreath& breath) {
  constexpr double most_misfit = 0.1;
  const BreathPattern::Parts parts = breath.pattern.split(breath.strides);
  return parts.foreign <= most_misfit * parts.all;
}

bool may_replace_alone(const NewBreath& breath, const BreathLoss& loss) {
  if (loss.has_stirred && has_rhythm(breath.strides)) return true;
  return loss.has_shifted && is_one_body(breath) && has_plain_rhythm(breath.strides);
}

bool may_adopt_in_company(const NewBreath& breath, const BreathLoss& loss, const Company& company) {
  using enum BreathLoss::Stop;
  if (breath.pattern.gate().count == 1 || !is_one_body(breath)) return false;
  const bool is_sleeper = breath.still_s >= stiller_than_visitors_s;
  if (company.may_have_left && is_sleeper) return true;
  if (loss.stop == in_company || !has_rhythm(breath.strides)) return false;
  if (!company.is_sure) return true;
  if (loss.stop == at_rest || breath.is_nearer_another)
    return breath.still_s >= stiller_than_helpers_s;
  return is_sleeper || (!company.is_overlapping && loss.stop == none);
}

}  // namespace

bool may_adopt(const NewBreath& breath, bool has_known_pattern, const BreathLoss& loss,
               const Company& company) {
  if (!company.is_present || (has_known_pattern && loss.has_shifted && !loss.has_stirred))
    return !breath.is_nearer_another && (!has_known_pattern || may_replace_alone(breath, loss));
  return (!has_known_pattern || loss.has_stirred) && may_adopt_in_company(breath, loss, company);
}

}  // namespace vitals
