#include <array>
#include <span>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/heartbeat/spectral_lines.h"
#include "pipeline/stages/packets/rate_evidence.h"

namespace vitals::harmonic_evidence_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_rate_hz = 10;  // below it a fast pulse would alias to a slow one

// How often each harmonic of a pulse shows at all.
constexpr std::array motion_chances{0.8, 0.6, 0.35, 0.35, 0.35};
constexpr std::array envelope_chances{0.4, 0.3};
// Were a pulse with no overtones unheard of, it would pass for the overtone of half its rate.
constexpr double pure_chance = 0.25;
// Breathing puts faint sidebands beside a strong pulse, which would pass for a slower one's lines.
constexpr LineModel line_model{.masking = 0.5};

// Near the breath's first harmonics, their removal has also removed whatever else was there. And
// anywhere so low, a line may be what is left of an uneven breath.
void distrust_near_breath(dsp::Spectrum& ratios, double breath_hz) {
  constexpr double blind_harmonics = 3;
  const double trusted_hz = 0.45 + blind_harmonics * breath_hz;
  const Index count = std::min(ratios.power.size(), std::lround(trusted_hz / ratios.step_hz));
  for (Index bin = 0; bin < count; ++bin) {
    const double hz = static_cast<double>(bin) * ratios.step_hz;
    const double harmonic = std::clamp(std::round(hz / breath_hz), 1.0, blind_harmonics);
    const double offset = (hz - harmonic * breath_hz) / (0.03 + 0.01 * harmonic);
    double& ratio = ratios.power[bin];
    ratio = std::pow(ratio, (1 - std::exp(-0.5 * offset * offset)) *
                                (ratio > 1 ? std::pow(hz / trusted_hz, 2) : 1));
  }
}

Signal evidence_in(const PulseMotion& pulse, const PulseMotion::View& view, double seconds) {
  const Index size = std::min(view.signal.size(), dsp::samples_in(seconds, pulse.rate_hz));
  dsp::Spectrum ratios = line_ratios(view.signal.tail(size), pulse.rate_hz, line_model);
  if (pulse.breath_hz > 0) distrust_near_breath(ratios, pulse.breath_hz);
  using Chances = std::span<const double>;
  return view.weight *
         evidence_by_rate(ratios, pulse.rate_hz,
                          view.is_envelope ? Chances(envelope_chances) : motion_chances,
                          pure_chance);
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
        constexpr double calm_breath_hz = 0.27;
        evidence.likeliest_bpm *= std::sqrt(std::max(pulse.breath_hz / calm_breath_hz, 1.0));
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
}  // namespace vitals::harmonic_evidence_stage
