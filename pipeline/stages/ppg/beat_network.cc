#include "pipeline/stages/ppg/beat_network.h"

#include <algorithm>
#include <array>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/stages/learned/weights.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Rows;
using Finish = dsp::Layer::Finish;

// As in tests/training/beat_network.py. The first is that of the front.
constexpr std::array<Index, 8> dilations{1, 1, 2, 4, 8, 16, 24, 3};
constexpr Index lead_samples = 10;

}  // namespace

// Applies a pair of layers to each row, with the two that came one and two dilations before it.
// The first pair makes the state, and the others add to it.
void BeatNetwork::convolve(const Rows& rows, size_t step) {
  const Index dilation = dilations.at(step);
  const Index needed = 2 * dilation + rows.rows();
  if (step == seen_.size()) seen_.push_back({Rows::Zero(2 * dilation, rows.cols()), 2 * dilation});
  auto& [seen, end] = seen_[step];
  if (end + rows.rows() > seen.rows()) {
    std::shift_left(seen.data(), seen.data() + end * seen.cols(),
                    (end - 2 * dilation) * seen.cols());
    end = 2 * dilation;
    if (needed > seen.rows()) seen.conservativeResize(needed + 2 * dilation, Eigen::NoChange);
  }
  std::copy_n(rows.data(), rows.size(), seen.row(end).data());
  end += rows.rows();

  const auto pair = std::span(learned::beats()).subspan(2 * step, 2);
  Rows& hidden = step == 0 ? wide_ : hidden_;
  hidden.resize(rows.rows(), pair[0].outputs);
  pair[0].apply(seen.middleRows(end - needed, needed), std::array{Index{0}, dilation, 2 * dilation},
                hidden, Finish::rectified);
  state_.resize(rows.rows(), pair[1].outputs);
  pair[1].apply(hidden, dsp::Layer::unshifted, state_, step == 0 ? Finish::plain : Finish::added);
}

void BeatNetwork::add(const ScaledSlopes& news) {
  if (news.rows.rows() == 0) return;
  for (size_t step = 0; step < dilations.size(); ++step)
    convolve(step == 0 ? news.rows : state_, step);
  const auto head = std::span(learned::beats()).last(2);
  head[0].apply(state_, dsp::Layer::unshifted, wide_, Finish::rectified);
  head[1].apply(wide_, dsp::Layer::unshifted, hidden_, Finish::plain);
  keep(hidden_);
  chances_.time = news.end() - from_seconds((lead_samples + 0.5) / ScaledSlopes::rate_hz);
}

// Each row judges a stretch of samples, of which the oldest are judged for the last time.
void BeatNetwork::keep(const Rows& log_odds) {
  constexpr Index last_judged = ScaledSlopes::samples_in_row;
  const Index open = log_odds.cols() - last_judged;
  Eigen::ArrayXf news(log_odds.rows() * last_judged + open);
  news << log_odds.leftCols(last_judged).reshaped<Eigen::RowMajor>().array(),
      log_odds.bottomRightCorner(1, open).transpose().array();

  dsp::Signal& samples = chances_.samples;
  const Index settled = std::max<Index>(samples.size() - open, 0);
  const Index kept =
      std::clamp<Index>(dsp::samples_in(kept_s, chances_.rate_hz) - news.size(), 0, settled);
  std::shift_left(samples.data(), samples.data() + settled, settled - kept);
  samples.conservativeResize(kept + news.size());
  samples.tail(news.size()) = 1 / (1 + dsp::rough_exp(-news.cast<double>()));
}

}  // namespace vitals
