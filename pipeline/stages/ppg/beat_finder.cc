#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ppg/beat_count.h"
#include "pipeline/stages/ppg/pleth.h"
#include "pipeline/stages/ppg/pulse_watch.h"
#include "pipeline/stages/ppg/upstrokes.h"

namespace vitals::beat_finder_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

struct Search {
  double noise_s;
  double stretch_s;  // most stretches this long hold a beat
  double longest_interval_s;
};

constexpr double usual_window_s = 9;
constexpr Search usual_search{0.022, 1.7, 2.4};
constexpr Search slow_search{0.06, 3.4, Pleth::longest_interval_s};
constexpr double clean_quality = 0.95;
constexpr double clean_sound_share = 0.9;
constexpr size_t least_slow_beats = 3;
constexpr double cut_short_s = 0.3;
constexpr FrameTime shape_known_after = 700ms;
constexpr FrameTime same_beat_within = 150ms;

class BeatFinder final : public Stage {
  Input<Pleth> pleth_{this, "pleth", "The trace."};
  Output<Beats> beats_{this, "beats", "Once a second."};
  Output<Wave> wave_{this, "wave", "The trace the right way up, one second late."};
  Parameter<> average_s_{this, {"average_s", "s", 6.5, 3, 8, "Beats are counted over this long."}};
  Parameter<> min_likeness_{
      this, {"min_likeness", "", 0.85, 0, 1, "A beat less like its neighbours is in doubt."}};

  void process() override {
    for (const Pleth& whole : pleth_.fresh()) {
      const Pleth pleth = whole.latest(usual_window_s);
      Beats beats{pleth.time, pleth.status};
      if (pleth.status == Status::ok) find(whole, pleth, beats);
      const Status status = watch_.update(pleth, beats);
      if (watch_.is_in_doubt())
        beats = {.time = pleth.time, .quality = beats.quality, .is_in_doubt = true};
      beats_.send(status == Status::ok ? std::move(beats) : Beats{pleth.time, status});
    }
  }

  void restart() override {
    skew_ = 0;
    watch_.restart();
  }

  void recall(const Memory& memory) override {
    watch_.recall(memory.occupancy == Occupancy::occupied);
  }

  // Blood comes in faster than it drains, so the steeper slope is the upstroke.
  double polarity(const Signal& slope) {
    const Signal tamed = (slope / (4 * std::sqrt(slope.square().mean()) + 1e-100)).min(1).max(-1);
    skew_ += 0.05 * (tamed.cube().mean() - skew_);
    return skew_ < 0 ? -1 : 1;
  }

  void find(const Pleth& whole, const Pleth& pleth, Beats& beats) {
    Signal trace = dsp::smooth(pleth.samples, usual_search.noise_s * pleth.rate_hz);
    Signal slope = dsp::differences(trace);
    const double sign = polarity(slope);
    trace *= sign;
    slope *= sign;
    std::vector<Beat> found = find_beats(trace, slope, pleth, usual_search);
    count_beats(found, pleth, average_s_(), beats);
    if (is_slow_motion(found)) beats = {.time = beats.time, .quality = beats.quality};
    if (beats.quality < clean_quality || beats.rate.confidence < clean_sound_share) {
      find_slow_beats(whole, sign, found, beats);
    }
    for (const Beat& beat : found) {
      if (beat.time < last_sent_ + same_beat_within || beat.time > pleth.time - shape_known_after)
        continue;
      last_sent_ = beat.time;
      beats.news.push_back(beat);
    }
    const Signal wave = trace.tail(dsp::samples_in(4, pleth.rate_hz) - 1);
    const double range = std::max(wave.maxCoeff() - wave.minCoeff(), 1e-100);
    wave_.send(Wave::second_before_last(2 * (wave - wave.minCoeff()) / range - 1, pleth.time,
                                        pleth.rate_hz));
  }

  // Replaces what was found, if the trace holds nothing but slow beats that are all alike.
  void find_slow_beats(const Pleth& whole, double sign, std::vector<Beat>& found,
                       Beats& beats) const {
    const Signal trace = sign * dsp::smooth(whole.samples, slow_search.noise_s * whole.rate_hz);
    std::vector<Beat> slow = find_beats(trace, dsp::differences(trace), whole, slow_search);
    if (slow.size() < least_slow_beats) return;
    const auto is_slow = [](const Beat& beat) { return beat.interval_s > Pleth::slow_interval_s; };
    if (!std::all_of(slow.begin() + 1, slow.end(), is_slow)) return;
    if (is_slow_motion(slow)) return;
    Beats count{beats.time};
    count_beats(slow, whole, whole.duration_s(), count);
    if (!count.rate.value || count.quality < clean_quality) return;
    count.rate.confidence = 1;
    beats = std::move(count);
    found = std::move(slow);
  }

  // Whether the last slow rises are a limb that moves to and fro. The beats of a slow heart may be
  // as much taller than its usual ones, but they rise at once.
  bool is_slow_motion(const std::vector<Beat>& found) const {
    constexpr double least_times_usual = 1.5;
    if (found.size() < 2 || watch_.usual_height() == 0) return false;
    const Beat& last = found.back();
    const Beat& before = found[found.size() - 2];
    return to_seconds(last.time - before.time) > Pleth::slow_interval_s &&
           std::max(last.height, before.height) > least_times_usual * watch_.usual_height() &&
           std::max(last.rise_s, before.rise_s) > Beat::quick_rise_s;
  }

  std::vector<Beat> find_beats(const Signal& trace, const Signal& slope, const Pleth& pleth,
                               const Search& search) const {
    const std::vector<Upstroke> upstrokes = find_upstrokes(slope, pleth.rate_hz, search.stretch_s);
    std::vector<Beat> beats;
    for (const Upstroke& upstroke : upstrokes) {
      // The newest beat's shape is cut short.
      if (upstroke.at > static_cast<double>(trace.size()) - cut_short_s * pleth.rate_hz) break;
      Beat beat{pleth.time_of(upstroke.at + 0.5), 0, trace[upstroke.foot], upstroke.height,
                upstroke.likeness};
      beat.rise_s = upstroke.rise_s(pleth.rate_hz);
      if (!beats.empty() && std::min(beat.likeness, beats.back().likeness) >= min_likeness_()) {
        const double interval_s = to_seconds(beat.time - beats.back().time);
        if (interval_s <= search.longest_interval_s) beat.interval_s = interval_s;
      }
      if (!beats.empty()) {
        const Index from = upstrokes[beats.size() - 1].foot;
        beat.level = trace.segment(from, upstroke.foot - from).mean();
      }
      beats.push_back(beat);
    }
    return beats;
  }

  PulseWatch watch_;
  double skew_ = 0;
  FrameTime last_sent_{};
};

const Registration<BeatFinder> registration{"beat_finder",
                                            "Finds each beat of a PPG, either way up, and judges "
                                            "it by its shape. Says when the pulse has gone."};

}  // namespace
}  // namespace vitals::beat_finder_stage
