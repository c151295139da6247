#include "pipeline/stages/occupancy/view_watch.h"

#include <utility>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

constexpr size_t compared_over_s = 3;
constexpr int confirmed_after_s = 6;
constexpr double landmark_to_noise = 1000;  // powers, as are the next three
constexpr double landmark_sway_share = 0.003;
constexpr double changed_share = 0.01;
constexpr double changed_to_noise = 50;
constexpr dsp::Index least_landmarks = 3;
constexpr double most_landmarks = 0.6;

// How much of the room that gave echoes has gone dark, from 0 to 1. The sensor's own leak into the
// first bins stays, and a body that shades the room has an echo of its own.
double faded_share(const dsp::ComplexSignal& earlier, const RangeActivity& activity) {
  constexpr double leak_ends_m = 0.7;
  constexpr double dark_share = 0.1;
  constexpr double one_person_m = 0.9;  // less may be the echo of someone who has gone
  const dsp::Index count = earlier.size() - activity.around(leak_ends_m, 0).first;
  const dsp::Signal before = dsp::smooth(earlier.tail(count).abs2(), 1);
  const dsp::Signal now = dsp::smooth(activity.echo.tail(count).abs2(), 1);
  const Eigen::ArrayX<bool> was_lit = before > changed_to_noise * activity.sway_noise;
  const auto lit = static_cast<double>(was_lit.count());
  if (lit * activity.axis.step_m < one_person_m) return 0;
  return static_cast<double>((was_lit && now < dark_share * before).count()) / lit;
}

}  // namespace

bool ViewWatch::update(const RangeActivity& activity, double nearest_m) {
  if (activity.axis.step_m == 0 || ++blocks_ % RangeActivity::per_second != 0) return false;
  if (earlier_.size() == compared_over_s && differs(earlier_.front(), activity, most_landmarks)) {
    if (++changed_s_ < confirmed_after_s) return false;
    if (!lost_) lost_ = earlier_.front();
    earlier_.clear();
    calm_.reset();
    changed_s_ = 0;
    return true;
  }
  changed_s_ = 0;
  const dsp::Signal power = activity.echo.abs2();
  View view{activity.echo,
            activity.settled && power > landmark_to_noise * activity.sway_noise &&
                activity.sway < landmark_sway_share * power,
            activity.around(nearest_m, 0).first};
  earlier_.push_back(std::move(view));
  if (earlier_.size() > compared_over_s) earlier_.pop_front();
  return false;
}

void ViewWatch::keep_calm_view() {
  if (blocks_ % RangeActivity::per_second == 0 && !earlier_.empty()) calm_ = earlier_.front();
}

bool ViewWatch::notice_change_since_calm(const RangeActivity& activity) {
  constexpr double front_share = 1.0 / 3;  // less will do, since nobody is left to shade them
  if (!calm_ || !differs(*calm_, activity, front_share)) return false;
  lost_ = std::exchange(calm_, std::nullopt);
  return true;
}

bool ViewWatch::is_restored(const RangeActivity& activity) const {
  if (!lost_ || faded_share(lost_->echo, activity) > 1 - most_landmarks) return false;
  const Votes front = count(*lost_, activity, lost_->front_bins);
  return static_cast<double>(front.changed) <=
         (1 - most_landmarks) * static_cast<double>(front.fixed);
}

ViewWatch::Votes ViewWatch::count(const View& view, const RangeActivity& activity,
                                  dsp::Index bins) {
  const Eigen::ArrayX<bool> changed =
      (activity.echo - view.echo).abs2() >
      changed_share * view.echo.abs2() + changed_to_noise * activity.sway_noise;
  return {view.is_fixed.head(bins).count(), (view.is_fixed && changed).head(bins).count()};
}

bool ViewWatch::differs(const View& view, const RangeActivity& activity, double front_share) {
  const auto reaches = [](Votes votes, double share) {
    return votes.fixed >= least_landmarks &&
           static_cast<double>(votes.changed) >= share * static_cast<double>(votes.fixed);
  };
  return faded_share(view.echo, activity) >= most_landmarks ||
         (reaches(count(view, activity, view.front_bins), front_share) &&
          reaches(count(view, activity, view.echo.size()), most_landmarks));
}

}  // namespace vitals
