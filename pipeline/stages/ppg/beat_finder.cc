#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/beat_count.h"
#include "pipeline/stages/heartbeat/rhythm_watch.h"
#include "pipeline/stages/learned/weights.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ppg/beat_network.h"
#include "pipeline/stages/ppg/count_history.h"
#include "pipeline/stages/ppg/no_body.h"
#include "pipeline/stages/ppg/paired_beats.h"
#include "pipeline/stages/ppg/pulse_watch.h"
#include "pipeline/stages/ppg/upstrokes.h"

namespace vitals::beat_finder_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

constexpr double window_s = 9;
constexpr double noise_s = 0.022;
constexpr FrameTime settled_after = 800ms;
constexpr FrameTime same_beat_within = 120ms;

// All that is forgotten when the trace breaks off.
struct Progress {
  SlopeScaler scaler;
  BeatNetwork network;
  CountHistory history;
  RhythmWatch rhythm;
  FrameTime jumpy_until{};
  double upward = 0;  // above 0 while beats rise, and below while they fall
};

std::vector<LikelyBeat> pick(const BeatChances& chances, double over_s) {
  constexpr size_t few = 6;
  std::vector<LikelyBeat> likely = pick_beats(chances, std::max(window_s, over_s + 2));
  return likely.size() < few ? pick_beats(chances, BeatNetwork::kept_s) : likely;
}

// Those whose whole rise is in the trace.
std::span<LikelyBeat> recent(std::span<LikelyBeat> likely, const Pleth& pleth) {
  const auto is_old = [&](auto& beat) { return beat.time < pleth.time_of(0) + 300ms; };
  return {std::ranges::find_if_not(likely, is_old), likely.end()};
}

class BeatFinder final : public Stage {
  Input<Pleth> pleth_{this, "pleth", "The trace."};
  Input<Jumps> jumps_{this, "jumps", "Its jumps, which are no beats.", Wiring::optional};
  Output<Beats> beats_{this, "beats", "Once a second."};
  Output<Wave> wave_{this, "wave", "The trace the right way up, one second late."};
  Output<ScaledSlopes> slopes_{this, "slopes", "What the network is given."};
  Output<Signs> cycle_{this, "cycle", "The mean cycle, while it may hold one beat or two."};
  Output<Signs> signs_{this, "signs", "What the confidence in the count is worked out from."};
  Parameter<> average_s_{this, {"average_s", "s", 6.5, 3, 8, "Beats are counted over this long."}};
  Parameter<> irregular_average_s_{
      this,
      {"irregular_average_s", "s", 20.0, 3, 20,
       "Irregular beats are counted over up to this long, for a steady rate."}};
  Parameter<> min_likeness_{this,
                            {"min_likeness", "", 0.85, 0, 1,
                             "A beat less like its neighbours is counted, but not timed."}};

  void process() override {
    for (const Pleth& whole : pleth_.fresh()) {
      const Pleth pleth = whole.latest(window_s);
      Beats beats{pleth.time, pleth.status};
      if (pleth.status == Status::ok) {
        find(pleth, beats);
      } else {
        progress_ = {};
      }
      const Status status = watch_.update(pleth, beats);
      if (watch_.is_in_doubt())
        beats = {.time = pleth.time, .quality = beats.quality, .is_in_doubt = true};
      beats_.send(status == Status::ok ? std::move(beats) : Beats{pleth.time, status});
    }
  }

  void restart() override {
    progress_ = {};
    watch_.restart();
  }

  void recall(const Memory& memory) override {
    watch_.recall(memory.occupancy == Occupancy::occupied);
  }

  void find(const Pleth& pleth, Beats& beats) {
    slopes_.send(progress_.scaler.add(pleth));
    progress_.network.add(*slopes_.latest());
    beats.chances = progress_.network.chances();
    Signal trace = dsp::smooth(pleth.samples, noise_s * pleth.rate_hz);
    const double over_s = std::clamp(progress_.rhythm.steady_over_s(), average_s_(),
                                     std::max(average_s_(), irregular_average_s_()));
    std::vector<LikelyBeat> likely = pick(beats.chances, over_s);
    if (are_falling(trace, pleth, recent(likely, pleth))) trace = -trace;
    std::vector<Beat> found = measure(trace, pleth, recent(likely, pleth));
    if (const auto pairs = PairedBeats::find(found, beats.chances, trace, pleth)) {
      cycle_.send(pairs->signs());
      pairs->settle(beats.chances);
      likely = pick(beats.chances, over_s);
      found = measure(trace, pleth, recent(likely, pleth));
    }
    beats.is_interference = is_jumpy(found, pleth.time) || is_flicker(trace, pleth.rate_hz, found);
    // Not recent() again: a finer time may have made the first beat too old for it.
    pass_on(found, std::span(likely).last(found.size()), beats);
    count(likely, found, over_s, beats);

    const auto wave = trace.tail(dsp::samples_in(4, pleth.rate_hz) - 1);
    const double lowest = wave.minCoeff();
    const double range = std::max(wave.maxCoeff() - lowest, 1e-100);
    wave_.send(
        Wave::second_before_last((wave - lowest) * (2 / range) - 1, pleth.time, pleth.rate_hz));
  }

  // It lasts until other beats are found, since the spectra would go on showing the jumps.
  bool is_jumpy(std::span<const Beat> found, FrameTime now) {
    const Jumps* jumps = jumps_.latest();
    if (jumps == nullptr) return false;
    const bool goes_on = now < progress_.jumpy_until && found.empty() && !jumps->all.empty();
    if (goes_on || are_jumps(found, *jumps)) progress_.jumpy_until = now + 10s;
    return now < progress_.jumpy_until;
  }

  bool are_falling(const Signal& trace, const Pleth& pleth, std::span<const LikelyBeat> beats) {
    constexpr double kept_share = 0.8;
    progress_.upward *= kept_share;
    for (const LikelyBeat& beat : beats) {
      const double place = pleth.place_of(beat.time);
      progress_.upward +=
          dsp::interpolate(trace, place + 1) > dsp::interpolate(trace, place - 1) ? 1 : -1;
    }
    return progress_.upward < 0;
  }

  // Also makes the times of `likely` finer.
  std::vector<Beat> measure(const Signal& trace, const Pleth& pleth,
                            std::span<LikelyBeat> likely) const {
    std::vector<double> places;
    places.reserve(likely.size());
    for (const LikelyBeat& beat : likely) places.push_back(pleth.place_of(beat.time) - 0.5);
    const auto rises = measure_upstrokes(dsp::differences(trace), pleth.rate_hz, places);
    std::vector<Beat> beats;
    beats.reserve(rises.size());
    for (size_t k = 0; k < rises.size(); ++k) {
      const Upstroke& rise = rises[k];
      likely[k].time = pleth.time_of(rise.at + 0.5);
      Beat beat{likely[k].time, 0, trace[rise.foot], rise.height, rise.likeness, trace[rise.foot]};
      beat.rise_s = rise.rise_s(pleth.rate_hz);
      if (k > 0 && rises[k - 1].foot < rise.foot) {
        beat.level = trace.segment(rises[k - 1].foot, rise.foot - rises[k - 1].foot).mean();
        if (likely[k].follows_directly() &&
            std::min(beat.likeness, beats.back().likeness) >= min_likeness_()) {
          beat.interval_s = to_seconds(beat.time - beats.back().time);
        }
      }
      beats.push_back(beat);
    }
    return beats;
  }

  void pass_on(std::span<const Beat> found, std::span<const LikelyBeat> likely, Beats& beats) {
    for (size_t k = 0; k < found.size(); ++k) {
      const Beat& beat = found[k];
      if (beat.time < last_sent_ + same_beat_within || beat.time > beats.time - settled_after)
        continue;
      last_sent_ = beat.time;
      beats.news.push_back(beat);
      if (k > 0) progress_.rhythm.add(likely[k], likely[k - 1]);
    }
    beats.is_irregular = progress_.rhythm.is_irregular(beats.time);
  }

  void count(std::span<const LikelyBeat> likely, std::span<const Beat> found, double over_s,
             Beats& beats) {
    for (const Beat& beat : found) {
      const auto share = 1 / static_cast<double>(found.size());
      beats.quality += share * std::max(beat.likeness, 0.0);
      beats.height += share * beat.height;
      beats.rise_s += share * beat.rise_s;
      if (beat.likeness >= min_likeness_()) beats.sound_share += share;
    }
    double variance = 0;
    for (const Beat& beat : found) {
      variance += std::pow(beat.height / (beats.height + 1e-100) - 1, 2) /
                  static_cast<double>(found.size());
    }
    beats.height_spread = std::sqrt(variance);
    auto signs = count_beats(likely, beats.time, over_s);
    progress_.history.add(beats, signs);
    if (!signs) return;
    signs->add("irregular", beats.is_irregular == true ? over_s / average_s_() : 0);
    const auto& network = learned::count_confidence(RateEvidence::Source::finger);
    beats.rate = Vital::measured(signs->bpm, dsp::chance_by(network, signs->values));
    signs_.send(std::move(*signs));
  }

  Progress progress_;
  PulseWatch watch_;
  FrameTime last_sent_{};
};

const Registration<BeatFinder> registration{
    "beat_finder",
    "Finds each beat of a PPG with a small network, either way up, and counts them. Says when they "
    "are irregular, and when the pulse has gone."};

}  // namespace
}  // namespace vitals::beat_finder_stage
