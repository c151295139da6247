#include "pipeline/stages/ppg/beat_network.h"

#include <algorithm>
#include <array>

#include "pipeline/stages/learned/weights.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Rows;

// As in tests/training/beat_network.py. The first is that of the front.
constexpr std::array<Index, 8> dilations{1, 1, 2, 4, 8, 16, 24, 3};
constexpr Index lead_samples = 10;

}  // namespace

// Applies a pair of layers to each row, with the two that came one and two dilations before it.
Rows BeatNetwork::convolve(const Rows& rows, size_t step) {
  const Index dilation = dilations.at(step);
  if (step == seen_.size()) seen_.emplace_back(Rows::Zero(2 * dilation, rows.cols()));
  Rows& seen = seen_[step];
  const Index kept = 2 * dilation * rows.cols();
  std::shift_left(seen.data(), seen.data() + seen.size(), seen.size() - kept);
  seen.conservativeResize(2 * dilation + rows.rows(), Eigen::NoChange);
  std::copy_n(rows.data(), rows.size(), seen.data() + kept);
  const dsp::Network& layers = learned::beats();
  return layers[2 * step + 1](dsp::rectified(
      layers[2 * step].across(seen, std::array{Index{0}, dilation, 2 * dilation}, rows.rows())));
}

void BeatNetwork::add(const ScaledSlopes& news) {
  if (news.rows.rows() == 0) return;
  Rows state = convolve(news.rows, 0);
  for (size_t step = 1; step < dilations.size(); ++step) state += convolve(state, step);
  const auto head = std::span(learned::beats()).last(2);
  keep(head[1](dsp::rectified(head[0](state))));
  chances_.time = news.end() - from_seconds((lead_samples + 0.5) / ScaledSlopes::rate_hz);
}

// Each row judges a stretch of samples, of which the oldest are judged for the last time.
void BeatNetwork::keep(const Rows& log_odds) {
  constexpr Index last_judged = ScaledSlopes::samples_in_row;
  const Index open = log_odds.cols() - last_judged;
  Eigen::ArrayXf news(log_odds.rows() * last_judged + open);
  news << log_odds.leftCols(last_judged).reshaped<Eigen::RowMajor>().array(),
      log_odds.bottomRightCorner(1, open).transpose().array();

  const dsp::Signal& old = chances_.samples;
  const Index settled = std::max<Index>(old.size() - open, 0);
  const Index kept =
      std::clamp<Index>(dsp::samples_in(kept_s, chances_.rate_hz) - news.size(), 0, settled);
  dsp::Signal samples(kept + news.size());
  samples << old.segment(settled - kept, kept), news.logistic().cast<double>();
  chances_.samples = std::move(samples);
}

}  // namespace vitals
