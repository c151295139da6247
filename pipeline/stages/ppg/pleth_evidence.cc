#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/rate_network.h"
#include "pipeline/stages/ppg/no_body.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::pleth_evidence_stage {
namespace {

using dsp::Signal;

Vital count_of(const Beats& beats) {
  return beats.rate.value ? beats.rate : Vital::missing(Status::weak_signal);
}

class PlethEvidence final : public Stage {
  Input<Pleth> pleth_{this, "pleth", "The trace."};
  Input<Beats> beats_{this, "beats", "Its beats."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Output<Spectra> spectra_{this, "spectra", "What the network is given, when it is needed."};
  Parameter<> clean_quality_{
      this,
      {"clean_quality", "", 0.95, 0.8, 1, "A count with this confidence is trusted on its own."}};

  void process() override {
    const Pleth* pleth = pleth_.latest();
    for (const Beats& beats : beats_.fresh()) {
      RateEvidence evidence{beats.time, beats.status};
      evidence.counted = count_of(beats);
      if (pleth != nullptr && beats.status == Status::ok && !beats.is_in_doubt &&
          beats.rate.confidence < clean_quality_()) {
        evidence = by_spectra(*pleth, beats);
      }
      if (evidence.overall.size() == 0) restart();
      evidence.source = RateEvidence::Source::finger;
      evidence.is_irregular = beats.is_irregular.value_or(false);
      evidence_.send(std::move(evidence));
    }
  }

  RateEvidence by_spectra(const Pleth& pleth, const Beats& beats) {
    constexpr double fair_quality = 0.9;  // a racing pulse is as rough as noise, but more alike
    constexpr double least_s = 8;         // less holds a line by chance, or from three spikes
    if (beats.quality < fair_quality && is_bare_noise(pleth.samples, pleth.rate_hz))
      return {.time = beats.time, .counted = Vital::missing(Status::weak_signal)};
    if (!beats.rate.value && pleth.duration_s() < least_s) return {beats.time, Status::warming_up};
    spectra_.send(spectra_of(pleth, beats));
    RateEvidence evidence = weigh_rates(*spectra_.latest(), RateEvidence::Source::finger);
    evidence.counted = count_of(beats);
    return evidence;
  }

  Spectra spectra_of(const Pleth& pleth, const Beats& beats) {
    constexpr LineModel model{.levelling_s = 0.5, .background_hz = 1};
    constexpr double whole_s = 11;
    constexpr double recent_s = 6;
    const Signal slope = dsp::differences(pleth.samples);
    const LineSpectrum whole(slope, pleth.rate_hz, whole_s, model);
    const LineSpectrum recent(slope, pleth.rate_hz, recent_s, model);
    const BeatChances& chances = beats.chances;
    const LineSpectrum of_beats(chances.samples, chances.rate_hz, 8,
                                {.levelling_s = 3, .background_hz = 1});
    const Signal lines = whole.lines();
    // Whether or not single beats can be told, this many are expected in a second.
    const double expected_hz = chances.last(7).mean() * chances.rate_hz;

    Spectra spectra(beats.time);
    spectra.add(lines);
    spectra.add(whole.levels());
    spectra.add(recent.lines());
    spectra.add(recent.levels());
    spectra.add(of_beats.lines());
    spectra.add(of_beats.levels());
    spectra.add(lasting_.add(lines));
    spectra.add(((expected_hz + 0.01) / Spectra::bins_hz()).log().min(1).max(-1) * 2);
    const Signal offsets = (60 * Spectra::bins_hz() / beats.rate.value.value_or(1) - 1) / 0.04;
    spectra.add(3 * beats.rate.confidence / (1 + offsets.square()));
    spectra.add(lasting_.fullness());
    spectra.add(2 * beats.quality - 1);
    spectra.add(pleth.duration_s() / 4 - 2);
    return spectra;
  }

  void restart() override { lasting_ = {}; }

  LastingLines lasting_;
};

const Registration<PlethEvidence> registration{
    "pleth_evidence",
    "Passes on the count of the beats when it is sure. When motion or noise spoils the beats, a "
    "small network scores each heart rate by the spectra."};

}  // namespace
}  // namespace vitals::pleth_evidence_stage
