#include "pipeline/stages/occupancy/vacancy_watch.h"

#include <algorithm>
#include <utility>

#include "pipeline/core/reading.h"

namespace vitals {
namespace {

// A draught is slow and has no rhythm. A breath has one, and even an irregular heart is fast.
bool is_draught(const Eigen::MatrixXcd& strides) {
  return is_slow(strides) && !has_rhythm(strides);
}

// Even an empty bed has an echo. A sensor that shows none is covered or jammed.
bool sees_room(const RangeActivity& activity) {
  constexpr double least_to_noise = 100;
  const dsp::Index far = activity.echo.size() * 3 / 4;  // the sensor leaks into the nearest bins
  return far == 0 ||
         activity.echo.tail(far).abs2().maxCoeff() > least_to_noise * activity.sway_noise;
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
  if (signs.motion_level(zone) >= moving_level) has_shown_life_ = false;  // and may have left
  if (disturbed_s_ > 0 || signs.motion_level(zone) > 0) disturbed_s_ += RangeActivity::period_s;
  if (++blocks_ % RangeActivity::per_second == 0 && is_settled && activity.axis.step_m > 0)
    study_sway(signs, history, zone, surroundings);

  const bool is_quiet = is_settled && !signs.stirs(zone) && !has_shown_life_ && sees_room(activity);
  quiet_s_ =
      std::clamp(quiet_s_ + (is_quiet ? 1 : -2) * RangeActivity::period_s, 0.0, 2 * quiet_room_s);
  if (!is_quiet || quiet_s_ < quiet_room_s || blocks_ * RangeActivity::period_s < first_look_s)
    return false;
  disturbed_s_ = 0;
  empty_bed_ = activity.echo;
  return true;
}

void VacancyWatch::study_sway(const SignsOfLife& signs, const EchoHistory& history, BinSpan zone,
                              Surroundings& surroundings) {
  constexpr double least_look_s = 20;
  constexpr double draught_look_s = EchoHistory::longest_s - 5;  // of settled time
  if (history.calm_s() < least_look_s) return;
  const Eigen::MatrixXcd strides =
      history.strides(history.calm_s(), {0, signs.activity().echo.size()});
  // The strongest bins alone, since a weak breath would be lost in the noise of the whole zone.
  dsp::Index peak = 0;
  strides.middleCols(zone.first, zone.count).colwise().squaredNorm().maxCoeff(&peak);
  const dsp::Index first = std::max<dsp::Index>(peak - 1, 0);
  const Eigen::MatrixXcd strongest =
      strides.middleCols(zone.first + first, std::min<dsp::Index>(3, zone.count - first));
  if ((signs.stirs(zone) || has_draught_) && has_plain_rhythm(strongest)) {
    has_shown_life_ = true;
    if (std::exchange(has_draught_, false)) surroundings = {};
  }
  const bool is_lifeless = !has_shown_life_ && faint_s_ >= draught_look_s &&
                           is_draught(strides.middleCols(zone.first, zone.count));
  has_draught_ |= is_lifeless;
  surroundings.learn_without_patient(strides, is_lifeless);
}

}  // namespace vitals
