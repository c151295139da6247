#include "pipeline/stages/ppg/scaled_slopes.h"

#include <utility>

namespace vitals {
namespace {

using dsp::Index;
using Eigen::ArrayXf;

constexpr Index row_samples = ScaledSlopes::samples_in_row;

// A column for each row of the packet.
auto by_row(ArrayXf& samples) {
  return Eigen::Map<Eigen::Array<float, row_samples, Eigen::Dynamic>>(samples.data(), row_samples,
                                                                      samples.size() / row_samples);
}

// Leaves usual values about as they are, and takes the root of large ones.
ArrayXf compressed(const ArrayXf& x) { return x / (4 + x.square() / 4).sqrt().sqrt(); }

}  // namespace

Frame ScaledSlopes::as_frame() const {
  static const auto format = [] {
    std::vector<std::string> channels;
    for (const std::string name : {"slope", "sum"}) {
      for (Index k = 1; k <= samples_in_row; ++k) channels.push_back(name + std::to_string(k));
    }
    channels.insert(channels.end(), {"smoothness", "growth"});
    return channel_format(rate_hz / samples_in_row, std::move(channels));
  }();
  return {start, format, {rows.data(), rows.data() + rows.size()}};
}

ArrayXf SlopeScaler::Level::follow(const ArrayXf& sizes) {
  const ArrayXf roots = sizes.sqrt();
  if (count_ == 0) roots_.fill(roots.mean());
  ArrayXf levels(sizes.size());
  double sum = ArrayXf::Map(roots_.data(), std::ssize(roots_)).cast<double>().sum();
  for (Index row = 0; row < sizes.size(); ++row) {
    sum += double{roots[row]} - std::exchange(roots_.at(count_++ % roots_.size()), roots[row]);
    levels[row] = static_cast<float>(sum / static_cast<double>(roots_.size()));
  }
  return levels.square().max(1e-30F);
}

ArrayXf SlopeScaler::new_slopes(const Pleth& pleth) {
  const double step = pleth.rate_hz / ScaledSlopes::rate_hz;
  const double first = pleth.place_of(*next_);
  const auto count =
      static_cast<Index>((static_cast<double>(pleth.samples.size() - 1) - first) / step);
  ArrayXf slopes(std::max<Index>(count, 0) / row_samples * row_samples);
  double before = dsp::interpolate(pleth.samples, first);
  for (Index i = 0; i < slopes.size(); ++i) {
    const double now = dsp::interpolate(pleth.samples, first + static_cast<double>(i + 1) * step);
    slopes[i] = static_cast<float>(now - std::exchange(before, now));
  }
  return slopes;
}

// Blood comes in faster than it drains, so the steeper slope is the upstroke.
void SlopeScaler::find_polarity(const ArrayXf& slopes) {
  constexpr float memory_s = 15;
  constexpr float least_skew = 0.002F;
  constexpr Index span = 4;  // in samples; it evens out noise and spikes
  const Index count = slopes.size() - span + 1;
  ArrayXf rises = ArrayXf::Zero(count);
  for (Index k = 0; k < span; ++k) rises += slopes.segment(k, count);
  rises -= rises.mean();
  rises /= 4 * std::sqrt(rises.square().mean()) + 1e-10F;
  const auto seconds =
      static_cast<float>(slopes.size()) / static_cast<float>(ScaledSlopes::rate_hz);
  skew_ += (rises.min(1).max(-1).cube().mean() - skew_) * std::min(seconds / memory_s, 1.0F);
  if (skew_ * sign_ < -least_skew) sign_ = -sign_;
}

ScaledSlopes SlopeScaler::add(const Pleth& pleth) {
  constexpr float steepest = 40;  // times the usual; only a fault is steeper
  constexpr float leak = 0.06F;   // of the sum, in each sample
  if (!next_) next_ = pleth.time_of(0);
  ScaledSlopes news{*next_};
  ArrayXf slopes = new_slopes(pleth);
  news.rows.resize(slopes.size() / row_samples, ScaledSlopes::width);
  if (slopes.size() == 0) return news;
  next_ = news.end();

  const ArrayXf levels = slope_level_.follow(by_row(slopes).abs().colwise().mean());
  by_row(slopes).rowwise() /= levels.transpose();
  slopes = slopes.min(steepest).max(-steepest);
  find_polarity(slopes);
  ArrayXf sums(slopes.size());
  for (Index i = 0; i < slopes.size(); ++i) sums[i] = sum_ += slopes[i] - leak * sum_;
  const ArrayXf sum_levels = sum_level_.follow(by_row(sums).abs().colwise().mean()).max(0.1F);
  by_row(sums).rowwise() /= sum_levels.transpose();
  slopes = sign_ * compressed(slopes);
  sums = sign_ * compressed(sums);

  ArrayXf before(levels.size());
  before << (previous_level_ > 0 ? previous_level_ : levels[0]), levels.head(levels.size() - 1);
  previous_level_ = levels[levels.size() - 1];
  news.rows << by_row(slopes).transpose().matrix(), by_row(sums).transpose().matrix(),
      (sum_levels.log() - 1).matrix(), (10 * (levels.log() - before.log())).min(3).max(-3).matrix();
  return news;
}

}  // namespace vitals
