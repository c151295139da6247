#include <array>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/heartbeat/rate_network.h"

namespace vitals::harmonic_evidence_stage {
namespace {

using dsp::Signal;

// 1 at the breath's first harmonics, where its removal has also removed any pulse, and where what
// is left of it can look like one.
Signal nearness_to_breath(double breath_hz) {
  if (breath_hz == 0) return Signal::Zero(Spectra::bins);
  const Signal harmonic = (Spectra::bins_hz() / breath_hz).round().max(1);
  const Signal offset = (Spectra::bins_hz() - harmonic * breath_hz) / (0.03 + 0.01 * harmonic);
  return (harmonic <= 8).select(1 / (1 + offset.square()), 0);
}

class HarmonicEvidence final : public Stage {
  Input<PulseMotion> pulse_{this, "pulse", "Chest motion without the breath."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Output<Spectra> spectra_{this, "spectra", "What the network is given.", Keeping::nothing};
  Parameter<> recent_s_{
      this,
      {"recent_s", "s", 7.0, 4, 20, "A change of the pulse is looked for in this much signal."}};

  void process() override {
    for (const PulseMotion& pulse : pulse_.fresh()) {
      if (pulse.status != Status::ok) {
        restart();
        evidence_.send({pulse.time, pulse.status});
        continue;
      }
      if (may_repeat_last(pulse)) {
        repeat_last(pulse.time + std::chrono::seconds(pulse.is_repeat ? 1 : 0));
        continue;
      }
      repeats_ = 0;
      Signal recent_lines = Signal::Zero(Spectra::bins);
      spectra_.send(spectra_of(pulse, recent_lines));
      RateEvidence evidence = weigh_rates(*spectra_.latest(), RateEvidence::Source::chest);
      evidence.breath_bpm = 60 * pulse.breath_hz;
      evidence.recent_lines = std::move(recent_lines);
      evidence_.send(std::move(evidence));
    }
  }

  void restart() override {
    lasting_ = {};
    repeats_ = 0;
  }

  // Where windows serve for two seconds, the evidence of a pulse that is beyond doubt serves for
  // two windows.
  bool may_repeat_last(const PulseMotion& pulse) const {
    constexpr double plain_chance = 0.99;
    const RateEvidence* last = evidence_.latest();
    if (last == nullptr || last->status != Status::ok) return false;
    if (pulse.is_repeat || repeats_ != 1 || pulse.has_breath_paused) return pulse.is_repeat;
    dsp::Index best = 0;
    last->overall.maxCoeff(&best);
    return chance_near(RateEvidence::rates_bpm()[best], chances_of(*last)) > plain_chance;
  }

  void repeat_last(FrameTime time) {
    ++repeats_;
    for (LastingLines& lines : lasting_) lines.add_again();
    RateEvidence evidence = *evidence_.latest();
    evidence.time = time;
    evidence_.send(std::move(evidence));
  }

  Spectra spectra_of(const PulseMotion& pulse, Signal& recent_lines) {
    constexpr LineModel model{.levelling_s = 0.4, .background_hz = 0.5};
    constexpr LineModel unlevelled{.levelling_s = 3, .background_hz = 0.5};
    const double whole_s = std::max(pulse.duration_s(), 20.0);
    Spectra spectra(pulse.time);
    auto* lasting = lasting_.begin();
    const auto add_whole = [&](const Signal& view, const LineModel& how) {
      const LineSpectrum whole(view, pulse.rate_hz, whole_s, how);
      const Signal lines = whole.lines();
      spectra.add(lines);
      spectra.add(whole.levels());
      spectra.add(1.5 * lasting++->add(lines));
    };
    for (const Signal* view : {&pulse.speed, &pulse.side_speed, &pulse.ringing}) {
      add_whole(*view, model);
      const Signal recent = LineSpectrum(*view, pulse.rate_hz, recent_s_(), model).lines();
      spectra.add(recent);
      recent_lines += recent;
    }
    add_whole(pulse.speed_with_breath, unlevelled);
    add_whole(pulse.low_ringing, model);
    spectra.add(2 * nearness_to_breath(pulse.breath_hz));
    spectra.add(pulse.breath_hz > 0 ? Signal((6 * pulse.breath_hz / Spectra::bins_hz()).min(6) / 2)
                                    : Signal::Zero(Spectra::bins));
    spectra.add((Spectra::bins_hz() > pulse.rate_hz / 2).cast<double>());
    spectra.add(std::min(pulse.duration_s(), 20.0) / 5 - 3);
    spectra.add(lasting_.front().fullness());
    spectra.add(pulse.is_breath_counted ? 1 : 0);
    spectra.add(pulse.has_breath_paused ? 1 : 0);
    return spectra;
  }

  std::array<LastingLines, 5> lasting_;
  int repeats_ = 0;  // of the last evidence
};

const Registration<HarmonicEvidence> registration{
    "harmonic_evidence",
    "Scores each heart rate against there being no heartbeat, by its harmonics in the spectra of "
    "the chest's motion. A small network does the scoring."};

}  // namespace
}  // namespace vitals::harmonic_evidence_stage
