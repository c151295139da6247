#include "pipeline/stages/occupancy/vacancy_watch.h"

#include <algorithm>

namespace vitals {
namespace {

// A draught is slow and has no rhythm. A breath has one, and even an irregular heart is fast.
bool is_draught(const Eigen::MatrixXcd& strides) {
  const dsp::Index count = strides.rows() - 1;
  const double roughness = (strides.bottomRows(count) - strides.topRows(count)).squaredNorm();
  return roughness < strides.squaredNorm() && !has_rhythm(strides);
}

}  // namespace

// What stirs too faintly for a breath may be the heart of someone who has stopped breathing.
bool VacancyWatch::update(const SignsOfLife& signs, const EchoHistory& history,
                          Surroundings& surroundings, double first_look_s) {
  constexpr double quiet_room_s = 3;
  const RangeActivity& activity = signs.activity();
  const BinSpan zone = signs.zone_clear_of_neighbours();
  const bool is_settled = signs.settled(activity.zone);
  faint_s_ = is_settled && signs.is_faint(zone) ? faint_s_ + RangeActivity::period_s : 0;
  if (++blocks_ % RangeActivity::per_second == 0 && is_settled && activity.axis.step_m > 0) {
    const Eigen::MatrixXcd strides =
        history.strides(EchoHistory::longest_s, {0, activity.echo.size()});
    const bool is_long_enough = faint_s_ >= EchoHistory::longest_s - 5;
    surroundings.learn_without_patient(
        strides, is_long_enough && is_draught(strides.middleCols(zone.first, zone.count)));
  }

  const bool is_quiet = is_settled && !signs.stirs(zone);
  quiet_s_ =
      std::clamp(quiet_s_ + (is_quiet ? 1 : -2) * RangeActivity::period_s, 0.0, 2 * quiet_room_s);
  if (!is_quiet || quiet_s_ < quiet_room_s || blocks_ * RangeActivity::period_s < first_look_s)
    return false;
  empty_bed_ = activity.echo;
  return true;
}

}  // namespace vitals
