#include <array>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/camera/skin_pulse.h"
#include "pipeline/stages/heartbeat/spectral_lines.h"
#include "pipeline/stages/packets/rate_evidence.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::skin_evidence_stage {
namespace {

dsp::Signal evidence_in(const SkinPulse& pulse) {
  constexpr LineModel model{
      .background_hz = 1.2, .blur_share = 0.012, .most_ratio = 1000, .hollow_hz = 0.6};
  constexpr std::array chances{0.97, 0.25};
  constexpr double view_weight = 0.6;  // the views share most of their noise
  dsp::Signal evidence = dsp::Signal::Zero(RateEvidence::rates);
  for (const dsp::Signal& view : pulse.views) {
    evidence += evidence_by_rate(line_ratios(view, pulse.rate_hz, model), pulse.rate_hz, chances);
  }
  return view_weight * evidence;
}

class SkinEvidence final : public Stage {
  Input<SkinPulse> pulse_{this, "pulse", "The pulse in the skin's colour."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Output<Wave> wave_{this, "wave", "A second of samples at a time, one second late."};

  void process() override {
    for (const SkinPulse& pulse : pulse_.fresh()) {
      RateEvidence evidence{pulse.time, pulse.status};
      if (pulse.status == Status::ok) {
        evidence.overall = evidence_in(pulse);
        // More blood makes the skin darker.
        constexpr double clip = 3;
        const dsp::Signal wave = dsp::level_out(-pulse.views[0], pulse.rate_hz, clip) / clip;
        wave_.send(Wave::second_before_last(wave, pulse.time, pulse.rate_hz));
      }
      evidence_.send(std::move(evidence));
    }
  }
};

const Registration<SkinEvidence> registration{
    "skin_evidence", "Scores each heart rate by the spectrum of the pulse in the skin's colour."};

}  // namespace
}  // namespace vitals::skin_evidence_stage
