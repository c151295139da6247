#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ppg/pleth.h"
#include "pipeline/stages/ppg/upstrokes.h"

namespace vitals::beat_finder_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

constexpr double longest_interval_s = 2.4;
constexpr double noise_s = 0.022;
constexpr double cut_short_s = 0.3;
constexpr double lost_beat_margin = 0.35;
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
    for (const Pleth& pleth : pleth_.fresh()) {
      Beats beats{pleth.time, pleth.status};
      if (pleth.status == Status::ok) find(pleth, beats);
      beats_.send(std::move(beats));
    }
  }

  void restart() override { skew_ = 0; }

  // Blood comes in faster than it drains, so the steeper slope is the upstroke.
  double polarity(const Signal& slope) {
    const Signal tamed = (slope / (4 * std::sqrt(slope.square().mean()) + 1e-100)).min(1).max(-1);
    skew_ += 0.05 * (tamed.cube().mean() - skew_);
    return skew_ < 0 ? -1 : 1;
  }

  void find(const Pleth& pleth, Beats& beats) {
    Signal trace = dsp::smooth(pleth.samples, noise_s * pleth.rate_hz);
    Signal slope = dsp::differences(trace);
    const double sign = polarity(slope);
    trace *= sign;
    slope *= sign;
    const std::vector<Beat> found = as_beats(find_upstrokes(slope, pleth.rate_hz), trace, pleth);
    count(found, pleth, beats);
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

  std::vector<Beat> as_beats(const std::vector<Upstroke>& upstrokes, const Signal& trace,
                             const Pleth& pleth) const {
    std::vector<Beat> beats;
    for (const Upstroke& upstroke : upstrokes) {
      // The newest beat's shape is cut short.
      if (upstroke.at > static_cast<double>(trace.size()) - cut_short_s * pleth.rate_hz) break;
      Beat beat{pleth.time_of(upstroke.at + 0.5), 0, trace[upstroke.foot], upstroke.height,
                upstroke.likeness};
      if (!beats.empty() && std::min(beat.likeness, beats.back().likeness) >= min_likeness_()) {
        const double interval_s = to_seconds(beat.time - beats.back().time);
        if (interval_s <= longest_interval_s) beat.interval_s = interval_s;
      }
      if (!beats.empty()) {
        const Index from = upstrokes[beats.size() - 1].foot;
        beat.level = trace.segment(from, upstroke.foot - from).mean();
      }
      beats.push_back(beat);
    }
    return beats;
  }

  void count(const std::vector<Beat>& found, const Pleth& pleth, Beats& beats) const {
    if (found.size() < 2) return;
    const double usual_s = dsp::quantile(
        Signal::NullaryExpr(std::ssize(found) - 1,
                            [&](Index k) { return to_seconds(found[k + 1].time - found[k].time); }),
        0.4);
    double spanned_s = 0;
    double sound_s = 0;
    double intervals = 0;
    double likeness = 0;
    for (size_t k = 1; k < found.size(); ++k) {
      // The oldest interval counts by the share of it that lies in the stretch.
      const double whole_s = to_seconds(found[k].time - found[k - 1].time);
      const double inside_s =
          std::clamp(average_s_() - to_seconds(pleth.time - found[k].time), 0.0, whole_s);
      spanned_s += inside_s;
      likeness += inside_s * found[k].likeness;
      if (found[k].interval_s == 0) continue;
      sound_s += inside_s;
      // A premature beat often fills the heart too little to make a pulse, but it is a beat.
      const double hearts_beats = std::floor(whole_s / usual_s + lost_beat_margin);
      intervals += std::max(hearts_beats, 1.0) * inside_s / whole_s;
    }
    if (spanned_s == 0) return;
    beats.quality = std::clamp(likeness / spanned_s, 0.0, 1.0);
    const bool goes_on = to_seconds(pleth.time - found.back().time) < longest_interval_s + 0.3;
    if (intervals < 2 || !goes_on) return;
    const double expected_s = std::min(average_s_(), pleth.duration_s()) - longest_interval_s;
    beats.rate =
        Vital::measured(60 * intervals / sound_s, sound_s / std::max(spanned_s, expected_s));
  }

  double skew_ = 0;
  FrameTime last_sent_{};
};

const Registration<BeatFinder> registration{
    "beat_finder", "Finds each beat of a PPG, either way up, and judges it by its shape."};

}  // namespace
}  // namespace vitals::beat_finder_stage
