#include <array>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/packets/rate_evidence.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_rate_hz = 10;  // below it a fast pulse would alias to a slow one
constexpr double highest_hz = 10.5;
constexpr double power_step = 0.25;

// For each whitened power, in steps of `power_step`: how much likelier it is with a harmonic of
// the pulse there than without. The power is a mean of `looks` independent ones, and `chance` is
// how often that harmonic shows at all.
Signal evidence_by_power(double looks, double chance) {
  const Signal power = Signal::LinSpaced(161, 0, 160 * power_step);
  Signal ratio = Signal::Zero(power.size());
  const std::array strengths{1.0, 3.0, 12.0};
  for (const double snr : strengths) {
    ratio += (looks * (power * snr / (1 + snr) - std::log1p(snr))).min(50).exp() / strengths.size();
  }
  // Other things make strong lines too, so no one line is proof.
  ratio = 1 / (1 / ratio + std::exp(-8));
  return (chance * ratio + (1 - chance)).log();
}

// 0 where removing the breath's harmonics has also removed whatever else was there.
double visibility(double hz, double breath_hz) {
  if (breath_hz == 0) return 1;
  const double harmonic = std::max(1.0, std::round(hz / breath_hz));
  if (harmonic > 3) return 1;
  const double offset = (hz - harmonic * breath_hz) / (0.03 + 0.01 * harmonic);
  return 1 - std::exp(-0.5 * offset * offset);
}

Signal evidence_in(const PulseMotion& pulse, const PulseMotion::View& view, double seconds) {
  const Index size = std::min(view.signal.size(), dsp::samples_in(seconds, pulse.rate_hz));
  Signal wave = dsp::level_out(view.signal.tail(size), 0.3 * pulse.rate_hz, 2.0);
  wave = (wave - wave.mean()) * dsp::tukey(size, 0.5);
  dsp::Spectrum spectrum = dsp::periodogram(wave, pulse.rate_hz, 0.02);
  spectrum.power.conservativeResize(
      std::min(spectrum.power.size(), std::lround(highest_hz / spectrum.step_hz)));
  spectrum = dsp::whiten(std::move(spectrum), 0.5);

  const std::vector<double> motion_chances{0.8, 0.6, 0.35, 0.35, 0.35};
  const std::vector<double> envelope_chances{0.4, 0.3};
  const double duration_s = static_cast<double>(size) / pulse.rate_hz;
  Signal evidence = Signal::Zero(RateEvidence::rates);
  double harmonic = 0;
  for (const double chance : view.is_envelope ? envelope_chances : motion_chances) {
    // Beats are never quite even, which blurs each harmonic in proportion to its number.
    const double blur_hz = 0.012 * ++harmonic;
    const Signal table = evidence_by_power(std::hypot(1, 2.2 * blur_hz * duration_s), chance);
    const dsp::Spectrum blurred{dsp::smooth(spectrum.power, blur_hz / spectrum.step_hz),
                                spectrum.step_hz};
    for (Index i = 0; i < evidence.size(); ++i) {
      const double hz = harmonic * RateEvidence::rates_bpm()[i] / 60;
      if (hz > blurred.highest_hz()) break;
      double line = dsp::interpolate(table, blurred.at(hz) / power_step);
      if (line > 0 && pulse.breath_hz > 0)
        line *= std::min(1.0, std::pow(hz / (0.4 + 3 * pulse.breath_hz), 1));
      evidence[i] += line * visibility(hz, pulse.breath_hz);
    }
  }
  return view.weight * evidence;
}

Signal evidence_in(const PulseMotion& pulse, double seconds) {
  Signal evidence = Signal::Zero(RateEvidence::rates);
  for (const auto& view : pulse.views) evidence += evidence_in(pulse, view, seconds);
  return evidence;
}

class HarmonicEvidence final : public Stage {
  Input<PulseMotion> pulse_{this, "pulse", "Chest motion without the breath."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Parameter<> recent_s_{this,
                        {"recent_s", "s", 7.0, 4, 20,
                         "While breathing has paused, the pulse must show in this much signal."}};

  void process() override {
    for (const PulseMotion& pulse : pulse_.fresh()) {
      RateEvidence evidence{pulse.time};
      if (pulse.rate_hz < least_rate_hz) {
        evidence.status = Status::not_measured;
      } else if (pulse.views.empty()) {
        evidence.status = Status::warming_up;
      } else {
        evidence.overall = evidence_in(pulse, 3600);
        // Those who breathe fast mostly have a fast pulse too.
        if (pulse.breath_hz > 0)
          evidence.likeliest_bpm *= std::pow(std::max(pulse.breath_hz / 0.27, 1.0), 0.5);
        if (pulse.breath_paused) evidence.recent = evidence_in(pulse, recent_s_());
      }
      evidence_.send(std::move(evidence));
    }
  }
};

const Registration<HarmonicEvidence> registration{
    "harmonic_evidence",
    "Scores each heart rate by its harmonics in the whitened spectrum, against there being no "
    "heartbeat."};

}  // namespace
}  // namespace vitals
