#include <deque>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::beat_breathing_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double series_hz = 4;
constexpr double step_hz = series_hz / 256;
constexpr Index bins = 68;              // to 64 a minute
constexpr double vasomotion_hz = 0.15;  // below it, the vessels have rhythms of their own
// So long a window changes little in a second, and less still for a rate that is beyond doubt.
constexpr int every_s = 2;
constexpr int plain_every_s = 4;
constexpr double plain_confidence = 0.97;
constexpr double kept_each_time = 0.8;  // of the lasting spectrum
constexpr double least_window_s = 24;

// Breathing moves the trace's level, the beats' height and their timing, each in some people.
Eigen::Array4d properties(const Beat& beat) {
  return {beat.level, beat.foot + beat.height, beat.height, beat.interval_s};
}

// A column for each property of the beats, joined up by lines and sampled evenly.
dsp::Quartet series(const std::deque<Beat>& beats) {
  const auto place = [&](const Beat& beat) {
    return to_seconds(beat.time - beats.front().time) * series_hz;
  };
  dsp::Quartet values(std::lround(place(beats.back())), 4);
  Index row = 0;
  for (auto before = beats.begin(), next = before + 1; next != beats.end(); before = next++) {
    const double from = place(*before);
    const double to = place(*next);
    const Eigen::Array4d start = properties(*before);
    const Eigen::Array4d slope = (properties(*next) - start) / (to - from);
    for (; row < values.rows() && static_cast<double>(row) <= to; ++row) {
      values.row(row) = start + slope * (static_cast<double>(row) - from);
    }
  }
  return values;
}

// The share of each series' swings that each frequency has.
dsp::Quartet shares(const dsp::Quartet& values) {
  constexpr double drift_s = 1.4;
  constexpr double levelling_s = 2;
  const dsp::Quartet waves = dsp::level_out_each(dsp::sharpen_each(values, drift_s * series_hz),
                                                 levelling_s * series_hz, 2);
  const Signal taper = dsp::tukey(waves.rows(), 0.5);
  dsp::Quartet powers(bins, waves.cols());
  for (Index k = 0; k < waves.cols(); ++k) {
    const auto spectrum = dsp::periodogram(waves.col(k) * taper, series_hz, step_hz);
    powers.col(k) = spectrum.power.head(bins) * (1 / (spectrum.power.head(bins).sum() + 1e-100));
  }
  return dsp::smooth_each(powers, 0.8);
}

// A breath is no sine, and its second harmonic can outweigh its first. Hands the share of each
// harmonic to a frequency that has enough of its own to be the source of it.
Signal folded(const Signal& own) {
  constexpr double most_harmonic = 3;  // as a multiple of the first
  constexpr double background_share = 0.9;
  Signal all = own;
  for (Index bin = 3; 2 * bin + 1 < bins; ++bin) {
    const double claim =
        most_harmonic *
        std::max(
            own[bin] - background_share * own.segment(bin - 3, std::min<Index>(bin, 8) + 3).mean(),
            0.0);
    const double offered = own[2 * bin] + (own[2 * bin - 1] + own[2 * bin + 1]) / 2;
    const double taken = std::min(claim / (offered + 1e-100), 1.0);
    all[bin] += taken * offered;
    all.segment(2 * bin - 1, 3) -=
        taken * own.segment(2 * bin - 1, 3) * Eigen::Array3d(0.5, 1, 0.5);
  }
  return all.max(0);
}

class BeatBreathing final : public Stage {
  Input<Beats> beats_{this, "beats", "The beats."};
  Output<Estimate> rate_{this, "rate", "Breaths a minute."};
  Parameter<> window_s_{this, {"window_s", "s", 32.0, 28, 60, "Length of the window."}};
  Parameter<> min_confidence_{this,
                              {"min_confidence", "", 0.78, 0, 1,
                               "A rate is shown when the chance that it is within 2 breaths a "
                               "minute of the truth is at least this."}};

  void process() override {
    for (const Beats& beats : beats_.fresh()) {
      if (beats.status != Status::ok) restart();
      for (const Beat& beat : beats.news) {
        if (beat.interval_s > 0) window_.push_back(beat);
      }
      while (!window_.empty() && to_seconds(beats.time - window_.front().time) > window_s_()) {
        window_.pop_front();
      }
      const int period_s = rate_so_far_.confidence > plain_confidence ? plain_every_s : every_s;
      ++watched_s_;
      if (watched_s_ == 1 || watched_s_ - estimated_at_s_ >= period_s) {
        rate_so_far_ = estimate(period_s);
        estimated_at_s_ = watched_s_;
      }
      rate_.send(
          {beats.time, beats.status == Status::ok ? rate_so_far_ : Vital::missing(beats.status)});
    }
  }

  void restart() override {
    window_.clear();
    lasting_.setZero();
    watched_s_ = 0;
  }

  Vital estimate(int elapsed_s) {
    double sound_s = 0;
    for (const Beat& beat : window_) sound_s += beat.interval_s;
    const Vital none = Vital::missing(
        static_cast<double>(watched_s_) < window_s_() ? Status::warming_up : Status::weak_signal);
    if (sound_s < least_window_s) return none;

    const dsp::Quartet views = shares(series(window_)).max(0);
    Signal now = (views * views.sqrt()).rowwise().sum();  // which favours the clearest
    // Beats cannot show breaths at more than half their own rate.
    const double beat_hz = static_cast<double>(window_.size()) / sound_s;
    const Signal hz = Signal::LinSpaced(bins, 0, (bins - 1) * step_hz);
    now = (hz < beat_hz / 2).select(now / (now.sum() + 1e-100), 0) *
          (hz / vasomotion_hz).min(1).square();
    now = folded(now);
    const double kept =
        lasting_.sum() == 0 ? 0 : std::pow(kept_each_time, elapsed_s / double{every_s});
    lasting_ = kept * lasting_ + (1 - kept) * now;

    Index peak = 0;
    const Signal both = now * lasting_;
    both.maxCoeff(&peak);
    const double peak_hz = dsp::refine_peak(both, peak) * step_hz;
    const auto near = (hz - peak_hz).abs() < 2.5 / 60;
    const double share = std::min(near.select(now, 0).sum(), near.select(lasting_, 0).sum());
    constexpr double calibration = 2.2;  // the likeliest on every second person of BIDMC
    const double confidence = 1 - std::pow(std::max(1 - share, 0.0), calibration);
    if (!(confidence >= min_confidence_()) || peak_hz < 4.0 / 60) return none;
    return Vital::measured(60 * peak_hz, confidence);
  }

  std::deque<Beat> window_;
  Signal lasting_ = Signal::Zero(bins);
  int64_t watched_s_ = 0;
  int64_t estimated_at_s_ = 0;
  Vital rate_so_far_;
};

const Registration<BeatBreathing> registration{
    "beat_breathing",
    "Finds the breathing rate from the rhythm that the beats' level, height and timing share. It "
    "cannot detect an apnea."};

}  // namespace
}  // namespace vitals::beat_breathing_stage
