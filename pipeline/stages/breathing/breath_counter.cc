#include <algorithm>
#include <optional>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::breath_counter_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double slowest_bpm = 4;
constexpr double band_margin = 0.08;  // so that a rate at the very edge is shown steadily
constexpr double least_window_s = 10;

struct Rhythm {
  double period = 0;    // in samples
  double likeness = 0;  // of one cycle to the next, up to 1
};

// A rough period, from the lag at which the whole pose repeats. A spectral peak would not do: slow
// or deep breathing can have more power at twice its rate.
std::optional<Rhythm> find_rhythm(const ChestMotion& motion) {
  constexpr Index columns = 3;
  constexpr double noise_s = 0.12;
  constexpr double drift_s = 0.8;
  constexpr double chance_likeness = 0.6;
  constexpr double first_peak_share = 0.45;  // of the best, which may be at a multiple
  Signal alike = Signal::Zero(motion.pose.rows());
  const auto add = [&](const Signal& column) {
    const Signal wave = dsp::smooth(dsp::detrend(column), noise_s * motion.rate_hz);
    alike += dsp::autocorrelation(dsp::sharpen(wave, drift_s * motion.rate_hz));
  };
  for (Index k = 0; k < std::min(motion.pose.cols(), columns); ++k) add(motion.pose.col(k));
  // Over many turns of the echo, the least change of depth makes the pose unlike itself.
  if (motion.displacement.matrix().norm() > 2.5 * motion.pose.norm()) add(motion.displacement);
  if (!(alike[0] > 0)) return std::nullopt;
  const Index longest = std::min(alike.size() * 6 / 10, dsp::samples_in(18, motion.rate_hz));
  alike = alike.head(longest).eval() / alike[0];

  // A peak counts by how far it rises above the mean of all shorter lags, which drift lifts too.
  std::vector<Rhythm> peaks;
  for (const Index lag : dsp::find_peaks(alike, -1)) {
    const double baseline = std::max(alike.head(lag).mean(), 0.0);
    // Chance alone makes a long lag alike, since few samples overlap there.
    const double chance =
        chance_likeness * static_cast<double>(lag) / static_cast<double>(motion.pose.rows());
    peaks.push_back({static_cast<double>(lag), (alike[lag] - baseline) / (1 - baseline) - chance});
  }
  if (peaks.empty()) return std::nullopt;
  const double best = std::ranges::max(peaks, {}, &Rhythm::likeness).likeness;
  if (!(best > 0)) return std::nullopt;
  return *std::ranges::find_if(
      peaks, [best](const Rhythm& peak) { return peak.likeness >= first_peak_share * best; });
}

Signal cycles_between(const Signal& crossings) {
  return crossings.tail(crossings.size() - 2) - crossings.head(crossings.size() - 2);
}

// Doubt grows with uneven breaths, with a pose that does not repeat, with a count that disagrees
// with that repetition, and with stretches in which no breath was counted. Each divisor is the
// amount that alone halves the confidence.
double confidence_in(const Signal& crossings, Index samples, const Rhythm& rhythm) {
  const Signal cycles = cycles_between(crossings);
  const double mean = cycles.mean();
  const double unevenness = std::sqrt((cycles - mean).square().mean()) / mean;
  const double uncounted =
      std::max(crossings[0], static_cast<double>(samples) - crossings[crossings.size() - 1]);
  const double doubt = std::hypot(unevenness / 0.3, (1 - rhythm.likeness) / 1.2,
                                  std::log(mean / rhythm.period) / 0.3) +
                       std::max(0.0, uncounted / mean - 1.2);
  return 1 / (1 + doubt * doubt);
}

// From top to bottom. The measure lies above the rests between breaths, and below one sigh.
double swing_of(const Signal& level) {
  constexpr double quantile = 0.85;
  return 2 * dsp::quantile((level - dsp::median(level)).abs(), quantile);
}

// For breaths in which no rhythm was found. Whether they are too slow for the window or too uneven,
// there are then few turns between in and out.
bool has_few_breaths(const ChestMotion& motion, double few_bpm, double usual_depth) {
  constexpr double least_s = 25;
  constexpr double smoothing_share =
      0.047;                            // of a slow breath; it passes a quick one, but no pulse
  constexpr double least_share = 0.08;  // of a breath
  if (motion.duration_s() < least_s || usual_depth == 0) return false;
  const Signal level = dsp::smooth(dsp::detrend(motion.displacement),
                                   smoothing_share * 60 / few_bpm * motion.rate_hz);
  // In restless motion the swing is no breath, and would hide the real ones.
  const double breath =
      swing_of(level) * std::min(1.0, usual_depth / swing_of(dsp::detrend(motion.pose.col(0))));
  const auto turns = std::ssize(dsp::turning_points(level, least_share * breath));
  // The two ends of the window count as turns.
  return 60 * static_cast<double>(turns - 2) / 2 / motion.duration_s() < few_bpm;
}

class BreathCounter final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<BreathState> breathing_{this, "breathing", "Pauses, which are left out of the count."};
  Output<Estimate> rate_{this, "rate", "Breaths a minute."};
  Parameter<> average_s_{
      this,
      {"average_s", "s", 26.0, 10, 60, "The rate is the mean over this long, or two breaths."}};
  Parameter<> min_confidence_{
      this, {"min_confidence", "", 0.5, 0, 1, "A rate with less confidence is withheld."}};
  Parameter<> max_bpm_{this, {"max_bpm", "/min", 90.0, 20, 120, "A faster rate is withheld."}};
  Parameter<> few_bpm_{this,
                       {"few_bpm", "/min", 8.0, 4, 30,
                        "Fewer breaths than this that give no rate are said to be too slow."}};

  void tick(FrameTime /*now*/) override {
    const ChestMotion* motion = motion_.latest();
    const BreathState state = breathing_.latest_or({});
    if (motion == nullptr) return;
    const ChestMotion since_pause = motion->latest(INFINITY, state.resumed);
    Vital rate = count(since_pause, state.breathing.pause_s);
    if (state.breathing.apnea != true) uncounted_s_ = rate.value ? 0 : uncounted_s_ + 1;
    // One pause is left out, as it is of the rate. Pauses that keep coming are part of the
    // breathing.
    if (!rate.value && state.breathing.apnea == false &&
        has_few_breaths(uncounted_s_ > average_s_() ? *motion : since_pause, few_bpm_(),
                        state.breathing.usual_depth)) {
      rate = Vital::missing(Status::too_slow);
    }
    rate_.send({motion->time, rate});
  }

  void restart() override { uncounted_s_ = 0; }

  Vital count(const ChestMotion& whole, double pause_s) const {
    if (whole.duration_s() < least_window_s) return Vital::missing(Status::warming_up);
    // The shorter window follows a change sooner; only slow breathing needs all of it.
    ChestMotion motion = whole.latest(average_s_());
    Vital rate = count_in(motion);
    if (whole.duration_s() > motion.duration_s() && rate.value.value_or(0) < 8) {
      const Vital slow = count_in(whole);
      if (slow.value && *slow.value < 10) rate = slow;
    }
    if (rate.value && pause_s < 2 + 90 / *rate.value) return rate;
    return Vital::missing(whole.duration_s() < average_s_() ? Status::warming_up
                                                            : Status::weak_signal);
  }

  // A shallow breath draws too short an arc to unwrap, and then its straight line counts better.
  Vital count_in(const ChestMotion& motion) const {
    constexpr double clear_likeness = 0.7;
    const auto rhythm = find_rhythm(motion);
    if (!rhythm) return {};
    const Vital along_arc = count_in(motion, motion.displacement, *rhythm);
    if (rhythm->likeness < clear_likeness || motion.pose.cols() == 1) return along_arc;
    const Vital along_line = count_in(motion, motion.pose.col(0), *rhythm);
    return along_line.confidence > along_arc.confidence + 0.1 ? along_line : along_arc;
  }

  Vital count_in(const ChestMotion& motion, const Signal& trace, const Rhythm& rhythm) const {
    constexpr double ripple_share = 0.08;  // of a period, as is the next
    constexpr double drift_share = 0.28;
    constexpr double least_share = 0.06;
    const double period = rhythm.period;
    const Signal level = dsp::detrend(trace);
    Signal wave = dsp::smooth(level, ripple_share * period);
    wave = dsp::sharpen(wave, drift_share * period);
    // A ripple on a much larger wave is the heartbeat on a slow breath.
    if (dsp::median(wave.abs()) < least_share * dsp::median(level.abs())) return {};
    const double faint = std::max(0.2 * std::sqrt(wave.square().mean()), motion.least_breath / 20);
    wave /= dsp::smooth(wave.square(), period).max(faint * faint).sqrt();

    const std::vector<double> crossings = dsp::zero_crossings(wave, 0.3);
    if (crossings.size() < 4) return {};
    const Eigen::Map<const Signal> at(crossings.data(), std::ssize(crossings));
    const double bpm = 60 * motion.rate_hz / cycles_between(at).mean();
    const double confidence = confidence_in(at, wave.size(), rhythm);
    const bool in_band =
        bpm >= slowest_bpm * (1 - band_margin) && bpm <= max_bpm_() * (1 + band_margin);
    if (!in_band || confidence < min_confidence_()) return {};
    return Vital::measured(bpm, confidence);
  }

  double uncounted_s_ = 0;  // of breathing, since the last rate
};

const Registration<BreathCounter> registration{
    "breath_counter", "Counts breaths, from 4 a minute up, in a band about their rhythm."};

}  // namespace
}  // namespace vitals::breath_counter_stage
