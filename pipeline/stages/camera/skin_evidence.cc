#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/camera/skin_pulse.h"
#include "pipeline/stages/heartbeat/rate_network.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::skin_evidence_stage {
namespace {

Spectra spectra_of(const SkinPulse& pulse, LastingLines& lasting, dsp::Signal& recent_lines) {
  constexpr LineModel model{.levelling_s = 0.3, .background_hz = 1.2};
  constexpr double recent_s = 5;
  const double whole_s = std::max(pulse.duration_s(), 10.0);
  Spectra spectra(pulse.time);
  dsp::Signal both = dsp::Signal::Zero(Spectra::bins);
  for (const dsp::Signal& view : pulse.views) {
    const LineSpectrum whole(view, pulse.rate_hz, whole_s, model);
    const dsp::Signal lines = whole.lines();
    both += lines;
    spectra.add(lines);
    spectra.add(whole.levels());
    const dsp::Signal recent = LineSpectrum(view, pulse.rate_hz, recent_s, model).lines();
    spectra.add(recent);
    recent_lines += recent;
  }
  spectra.add(lasting.add(both));
  spectra.add(lasting.fullness());
  spectra.add(LineSpectrum(pulse.brightness, pulse.rate_hz, whole_s, model).lines());
  spectra.add((Spectra::bins_hz() > pulse.rate_hz / 2).cast<double>());
  spectra.add(std::min(pulse.duration_s(), 10.0) / 2 - 4);
  return spectra;
}

class SkinEvidence final : public Stage {
  Input<SkinPulse> pulse_{this, "pulse", "The pulse in the skin's colour."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Output<Wave> wave_{this, "wave", "A second of samples at a time, one second late."};
  Output<Spectra> spectra_{this, "spectra", "What the network is given."};

  void process() override {
    for (const SkinPulse& pulse : pulse_.fresh()) {
      RateEvidence evidence{pulse.time, pulse.status};
      if (pulse.status == Status::ok) {
        dsp::Signal recent_lines = dsp::Signal::Zero(Spectra::bins);
        spectra_.send(spectra_of(pulse, lasting_, recent_lines));
        evidence = weigh_rates(*spectra_.latest(), RateEvidence::Source::skin);
        evidence.recent_lines = std::move(recent_lines);
        // More blood makes the skin darker.
        constexpr double clip = 3;
        const dsp::Signal wave = dsp::level_out(-pulse.views[0], pulse.rate_hz, clip) / clip;
        wave_.send(Wave::second_before_last(wave, pulse.time, pulse.rate_hz));
      } else {
        restart();
      }
      evidence_.send(std::move(evidence));
    }
  }

  void restart() override { lasting_ = {}; }

  LastingLines lasting_;
};

const Registration<SkinEvidence> registration{
    "skin_evidence",
    "Scores each heart rate by the spectra of the skin's colour, with a small network."};

}  // namespace
}  // namespace vitals::skin_evidence_stage
