#include "pipeline/stages/occupancy/resting_echoes.h"

namespace vitals {
namespace {

constexpr double beyond_noise = 10;

double mean_change(const dsp::ComplexSignal& from, const dsp::ComplexSignal& to, BinSpan bins) {
  return (to - from).segment(bins.first, bins.count).abs2().mean();
}

}  // namespace

void RestingEchoes::add(const RangeActivity& activity) {
  constexpr dsp::Index kept_s = 12;  // a slow breath
  if (!echoes_.allocated()) echoes_ = {kept_s * RangeActivity::per_second, activity.echo.size()};
  echoes_.push() = activity.echo.cast<std::complex<float>>();
}

// Only the middle of the chest is compared, since a visitor may have left a chair or a tray nearby.
bool RestingEchoes::includes(const RangeActivity& activity, double chest_m,
                             double breath_power) const {
  constexpr double middle_m = 0.1;
  constexpr double share_of_breath = 0.05;
  if (echoes_.size() == 0) return false;
  const BinSpan bins = activity.around(chest_m, middle_m);
  const Eigen::ArrayXcf now =
      activity.echo.segment(bins.first, bins.count).cast<std::complex<float>>();
  const auto then = echoes_.all().middleCols(bins.first, bins.count);
  const double nearest = (then.rowwise() - now.transpose()).abs2().rowwise().sum().minCoeff();
  return nearest <= share_of_breath * breath_power +
                        beyond_noise * activity.sway_noise * static_cast<double>(bins.count);
}

bool RestingEchoes::has_changed(const RangeActivity& activity, BinSpan body) const {
  return echoes_.size() == 0 ||
         mean_change(last(), activity.echo, body) >= beyond_noise * activity.sway_noise;
}

bool RestingEchoes::is_much_nearer_to(const dsp::ComplexSignal& other,
                                      const RangeActivity& activity, BinSpan body) const {
  constexpr double share = 0.02;
  return echoes_.size() > 0 && other.size() > 0 &&
         mean_change(other, activity.echo, body) < share * mean_change(last(), activity.echo, body);
}

dsp::ComplexSignal RestingEchoes::last() const {
  return echoes_.ago(0).transpose().cast<std::complex<double>>();
}

}  // namespace vitals
