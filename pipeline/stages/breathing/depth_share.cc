#include "pipeline/stages/breathing/depth_share.h"

#include <algorithm>
#include <cmath>

#include "pipeline/dsp/recent_values.h"

namespace vitals {

DepthShare::DepthShare(double remembered)
    : posture_(remembered > 0 ? Posture::known : Posture::turned),
      ordinary_(remembered),
      least_ordinary_(remembered) {}

double DepthShare::depth_before_fading() const {
  constexpr double faded_share = 0.6;
  return share_.value_or(1) < faded_share ? ordinary_ : 0;
}

void DepthShare::add(double depth, bool in_apnea) {
  constexpr size_t window_s = 15;
  constexpr double most_steady_ratio = 1.6;
  constexpr double stir_times_ordinary = 3;  // a belt shows a change of posture in no other way
  constexpr size_t remembered_s = 90;

  dsp::push_recent(recent_, depth, window_s);
  ++still_s_;
  if (posture_ == Posture::known && depth > stir_times_ordinary * ordinary_)
    posture_ = Posture::stirred;
  if (recent_.size() < window_s) return;
  const double level = dsp::quantile_of(recent_, 0.5);
  const auto [least, most] = std::ranges::minmax(recent_);
  if (!in_apnea && still_s_ >= window_s && most < most_steady_ratio * least) {
    if (posture_ != Posture::known) settle(level);
    learn(level);
  }
  if (posture_ == Posture::turned) return;
  share_ = level / ordinary_;
  if (posture_ == Posture::known) dsp::push_recent(shares_, *share_, remembered_s);
}

void DepthShare::note_stir() {
  still_s_ = 0;
  // A remembered depth must outlast the graph's own start.
  if (posture_ == Posture::known && share_) posture_ = Posture::stirred;
}

void DepthShare::note_turn() {
  posture_ = Posture::turned;
  recent_.clear();
  share_.reset();
}

void DepthShare::settle(double depth) {
  constexpr double most_fall_by_stir = 2;
  constexpr double shallow_share = 0.8;
  constexpr double between_pauses = 0.75;  // a quantile

  double least = posture_ == Posture::stirred ? ordinary_ / most_fall_by_stir : 0;
  // Turning someone whose breaths had faded does not make those breaths ordinary.
  const double before = shares_.empty() ? 1 : dsp::quantile_of(shares_, between_pauses);
  if (before < shallow_share) {
    least = std::max(least, depth < before * ordinary_ ? depth / before : ordinary_);
  }
  if (posture_ == Posture::turned || std::max(depth, least) < least_ordinary_share * ordinary_) {
    steady_.clear();
    least_ordinary_ = least;
  }
  posture_ = Posture::known;
}

void DepthShare::learn(double depth) {
  constexpr size_t learning_s = 60;
  constexpr size_t remembered_s = 1200;
  constexpr double doubling_s = 300;

  const bool is_learning = steady_.size() < learning_s;
  if (!is_learning && depth < least_ordinary_share * ordinary_) return;
  dsp::push_recent(steady_, is_learning ? std::max(depth, least_ordinary_) : depth, remembered_s);
  const double median = dsp::quantile_of(steady_, 0.5);
  ordinary_ =
      steady_.size() == 1 ? median : std::min(median, ordinary_ * std::exp2(1 / doubling_s));
}

}  // namespace vitals
