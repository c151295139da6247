#include <array>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/spectral_lines.h"
#include "pipeline/stages/packets/rate_evidence.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::pleth_evidence_stage {
namespace {

using dsp::Signal;

constexpr double worst_flaw = 0.15;
constexpr double flaw_memory_s = 15;
constexpr double sudden_rise = 0.15;
constexpr double slow_pulse_lasts_s = 20;

// A spectrum of so few beats shows only their overtones.
bool is_slow(std::optional<double> bpm) { return bpm && 60 / *bpm > Pleth::slow_interval_s; }

Signal weigh(const Pleth& pleth) {
  // A step's line is stronger than the pulse's, so strength beyond a little must count for nothing.
  constexpr LineModel model{
      .levelling_s = 0.5, .background_hz = 1, .blur_share = 0.015, .most_ratio = 20};
  constexpr std::array chances{0.95, 0.35, 0.1};
  constexpr double window_s = 7;
  constexpr double noise_s = 0.02;
  const dsp::Index size = std::min(pleth.samples.size(), dsp::samples_in(window_s, pleth.rate_hz));
  const Signal slope =
      dsp::smooth(dsp::differences(pleth.samples.tail(size)), noise_s * pleth.rate_hz);
  return evidence_by_rate(line_ratios(slope, pleth.rate_hz, model), pleth.rate_hz, chances);
}

std::optional<double> line_near(double bpm, const Signal& evidence) {
  constexpr double within = 0.06;
  const Signal& rates_bpm = RateEvidence::rates_bpm();
  dsp::Index best = 0;
  const double most = ((rates_bpm / bpm - 1).abs() < within).select(evidence, 0).maxCoeff(&best);
  return most > 0 ? std::optional(rates_bpm[best]) : std::nullopt;
}

// The height of the trace's swing at one rate, in the last few seconds.
double swing_at(double bpm, const Pleth& whole) {
  constexpr double window_s = 4.5;
  const Pleth pleth = whole.latest(window_s);
  const Signal taper = dsp::tukey(pleth.samples.size(), 1);
  const Signal times_s = Signal::LinSpaced(taper.size(), 0, pleth.duration_s());
  const dsp::ComplexSignal turns = dsp::phasor_at(bpm / 60, times_s);
  return 4 * std::abs((dsp::detrend(pleth.samples) * taper * turns).sum()) / taper.sum();
}

Signal support_from(const Vital& count) {
  constexpr double most = 2;
  constexpr double spread = 0.05;
  if (!count.value) return Signal::Zero(RateEvidence::rates);
  const Signal offset = (RateEvidence::rates_bpm() / *count.value).log() / spread;
  return most * count.confidence * (-0.5 * offset.square()).exp();
}

class PlethEvidence final : public Stage {
  Input<Pleth> pleth_{this, "pleth", "The trace."};
  Input<Beats> beats_{this, "beats", "Its beats."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Parameter<> clean_quality_{
      this, {"clean_quality", "", 0.95, 0.8, 1, "Beats this alike are trusted on their own."}};

  void process() override {
    const Pleth* pleth = pleth_.latest();
    for (const Beats& beats : beats_.fresh()) {
      if (beats.status != Status::ok || pleth == nullptr) {
        evidence_.send({beats.time, beats.status});
        continue;
      }
      if (beats.quality > 0) note_flaw(std::min(1 - beats.quality, worst_flaw));
      evidence_.send(judge(beats, *pleth));
    }
  }

  void note_flaw(double flaw) {
    flaws_noted_ = std::min(flaws_noted_ + 1, flaw_memory_s);
    flaw_ += (flaw - flaw_) / flaws_noted_;
  }

  RateEvidence judge(const Beats& beats, const Pleth& pleth) {
    RateEvidence nothing{.time = beats.time, .counted = Vital::missing(Status::weak_signal)};
    if (beats.is_in_doubt) return nothing;
    RateEvidence evidence{beats.time};
    if (flaw_ < 1 - clean_quality_()) evidence.counted = beats.rate;
    const bool leaps = settled_bpm_ && evidence.counted.value > *settled_bpm_ * (1 + sudden_rise);
    if ((!leaps && is_clean(beats)) || is_slow_pulse(beats) || is_new_pulse(beats, pleth)) {
      settled_bpm_ = counted_bpm_ = beats.rate.value;
      settled_height_ = beats.height;
      counted_at_ = beats.time;
      return {.time = beats.time, .counted = beats.rate};
    }
    if (is_slow(counted_bpm_) && to_seconds(beats.time - counted_at_) < slow_pulse_lasts_s)
      return nothing;
    evidence.overall = weigh(pleth);
    if (settled_bpm_) settled_bpm_ = line_near(*settled_bpm_, evidence.overall);
    // If the old rate is still there, the faster beats are a tremor's.
    if (leaps && settled_bpm_) evidence.counted = {};
    evidence.overall += support_from(evidence.counted);
    return evidence;
  }

  // With no spectrum to fall back on, a slow count needs less to be trusted.
  bool is_slow_pulse(const Beats& beats) const {
    constexpr double same_within = 0.25;
    constexpr double fair_quality = 0.85;
    if (!is_slow(beats.rate.value)) return false;
    const bool goes_on =
        counted_bpm_ && std::abs(*beats.rate.value / *counted_bpm_ - 1) < same_within;
    return goes_on ? beats.quality >= fair_quality : is_flawless(beats);
  }

  bool is_flawless(const Beats& beats) const {
    constexpr double least_sound_share = 0.9;
    return beats.quality >= clean_quality_() && beats.rate.confidence >= least_sound_share;
  }

  // Whether flawless beats have taken the place of a pulse that they are far from. The flaws of the
  // change itself, and the old rate's overtones, must not hold them back.
  bool is_new_pulse(const Beats& beats, const Pleth& pleth) const {
    constexpr double gone_share = 0.2;  // of the old beats' height
    return is_flawless(beats) && settled_bpm_ &&
           *beats.rate.value > *settled_bpm_ * (1 + sudden_rise) &&
           swing_at(*settled_bpm_, pleth) < gone_share * settled_height_;
  }

  void restart() override {
    flaws_noted_ = 0;
    settled_bpm_ = counted_bpm_ = std::nullopt;
  }

  bool is_clean(const Beats& beats) const {
    constexpr double least_sound_share = 0.7;
    return flaw_ < 0.8 * (1 - clean_quality_()) && beats.quality >= clean_quality_() &&
           beats.rate.confidence >= least_sound_share;
  }

  // Steps can make beats that look clean for a while, so those of the last seconds all count.
  double flaw_ = 0;
  double flaws_noted_ = 0;
  std::optional<double> settled_bpm_;
  std::optional<double> counted_bpm_;  // the last that was beyond doubt
  FrameTime counted_at_{};
  double settled_height_ = 0;
};

const Registration<PlethEvidence> registration{"pleth_evidence",
                                               "Passes on the rate of clean beats. Where motion "
                                               "spoils them, scores each rate by the spectrum."};

}  // namespace
}  // namespace vitals::pleth_evidence_stage
