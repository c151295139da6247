#include "pipeline/stages/occupancy/resting_echoes.h"

#include <algorithm>
#include <limits>

namespace vitals {
namespace {

constexpr double beyond_noise = 10;
constexpr double no_fit = std::numeric_limits<double>::infinity();

double mean_change(const dsp::ComplexSignal& from, const dsp::ComplexSignal& to, BinSpan bins) {
  return (to - from).segment(bins.first, bins.count).abs2().mean();
}

}  // namespace

// Only the middle of the chest is kept, since a visitor may leave a chair or a tray nearby.
void RestingEchoes::add(const RangeActivity& activity, double chest_m, double breath_power) {
  constexpr double middle_m = 0.1;
  constexpr dsp::Index most_echoes = 96;
  constexpr double new_from_misfit = 0.25;
  constexpr size_t most_rests = 16;
  constexpr FrameTime longest_lull = std::chrono::seconds(4);
  if (rests_.empty() || activity.time - last_time_ > longest_lull) {
    if (rests_.size() == most_rests) rests_.pop_front();
    const BinSpan bins = activity.around(chest_m, middle_m);
    rests_.push_back({{most_echoes, bins.count}, bins, chest_m});
  }
  Rest& rest = rests_.back();
  rest.breath_power = breath_power;
  if (rest.misfit(activity) > new_from_misfit) {
    rest.echoes.push() =
        activity.echo.segment(rest.bins.first, rest.bins.count).cast<std::complex<float>>();
  }
  last_ = activity.echo;
  last_time_ = activity.time;
}

double RestingEchoes::Rest::misfit(const RangeActivity& activity) const {
  constexpr double share_of_breath = 0.02;
  // In one bin a breath's echoes lie all about the empty bed's, so a match would show nothing.
  if (activity.axis.step_m == 0 || echoes.size() == 0) return no_fit;
  const Eigen::ArrayXcf now =
      activity.echo.segment(bins.first, bins.count).cast<std::complex<float>>();
  const double nearest =
      (echoes.all().rowwise() - now.transpose()).abs2().rowwise().sum().minCoeff();
  return nearest / (share_of_breath * breath_power +
                    beyond_noise * activity.sway_noise * static_cast<double>(bins.count));
}

bool RestingEchoes::matches_latest(const RangeActivity& activity) const {
  return !rests_.empty() && rests_.back().misfit(activity) <= 1;
}

bool RestingEchoes::matches_any(const RangeActivity& activity) const {
  return std::ranges::any_of(rests_, [&](const Rest& rest) { return rest.misfit(activity) <= 1; });
}

bool RestingEchoes::lay_near(double distance_m, double within_m) const {
  return std::ranges::any_of(
      rests_, [&](const Rest& rest) { return std::abs(rest.chest_m - distance_m) <= within_m; });
}

bool RestingEchoes::has_changed(const RangeActivity& activity, BinSpan body) const {
  return rests_.empty() ||
         mean_change(last_, activity.echo, body) >= beyond_noise * activity.sway_noise;
}

bool RestingEchoes::is_much_nearer_to(const dsp::ComplexSignal& other,
                                      const RangeActivity& activity, BinSpan body) const {
  constexpr double share = 0.02;
  return !rests_.empty() && other.size() > 0 &&
         mean_change(other, activity.echo, body) < share * mean_change(last_, activity.echo, body);
}

}  // namespace vitals
