#include "pipeline/dsp/bandwidth.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/noise_floor.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::breath_remover_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_rate_hz = 10;  // below it a fast pulse would alias to a slow one
constexpr double least_window_s = 8;
constexpr double holding_breath_s = 6;

double breath_hz(const ChestMotion& motion) {
  const Signal wave = dsp::detrend(motion.displacement) * dsp::tukey(motion.displacement.size(), 1);
  const dsp::Spectrum spectrum = dsp::periodogram(wave, motion.rate_hz, 0.02);
  const auto first = static_cast<Index>(std::ceil(0.08 / spectrum.step_hz));
  const Index count = std::lround(1.5 / spectrum.step_hz) - first;
  // The tilt keeps drift from winning.
  const Signal bins =
      Signal::LinSpaced(count, static_cast<double>(first), static_cast<double>(first + count - 1));
  Index peak = 0;
  (spectrum.power.segment(first, count) * bins.sqrt()).maxCoeff(&peak);
  return bins[peak] * spectrum.step_hz;
}

// The displacement, unless it is mostly drift and another part of the pose has the breath.
Signal clearest_breath(const ChestMotion& motion, double hz) {
  constexpr double times_as_strong = 2;
  const double period = motion.rate_hz / hz;
  const auto power = [&](const Signal& x) {
    return dsp::smooth(dsp::sharpen(x, 0.2 * period), 0.1 * period).square().sum();
  };
  Signal clearest = motion.displacement;
  double most = times_as_strong * power(clearest);
  for (Index k = 1; k < std::min<Index>(motion.pose.cols(), 3); ++k) {
    const double its_power = power(motion.pose.col(k));
    if (its_power > most) clearest = motion.pose.col(k);
    most = std::max(most, its_power);
  }
  return dsp::detrend(clearest);
}

// Takes out everything that keeps step with the breath, however uneven the breaths are.
void remove_breath(Eigen::MatrixXd& speeds, const ChestMotion& motion, double hz) {
  constexpr Index sure = 4;
  constexpr Index harmonics = 8;
  constexpr double band_share = 0.36;
  constexpr double of_previous = 0.7;
  constexpr double of_second_previous = 0.3;
  const dsp::ComplexSignal band =
      dsp::analytic_band(clearest_breath(motion, hz), motion.rate_hz, hz, band_share * hz);
  const dsp::ComplexSignal between = band.head(band.size() - 1) + band.tail(band.size() - 1);
  const Signal depth = between.abs2().sqrt().max(1e-100);
  const Eigen::MatrixXd basis =
      dsp::harmonic_basis(between / depth, harmonics).array().colwise() * depth;
  Eigen::MatrixXd weights = dsp::least_squares(speeds, basis);
  // A breath's harmonics grow fainter. What a high one has beyond that is left in: it may be a
  // pulse.
  for (auto view : weights.colwise()) {
    const auto size = [&](Index k) { return view.segment(2 * k, 2).norm(); };
    for (Index k = sure; k < harmonics; ++k) {
      const double expected = std::max(of_previous * size(k - 1), of_second_previous * size(k - 2));
      if (size(k) > expected) view.segment(2 * k, 2) *= expected / size(k);
    }
  }
  speeds -= dsp::weighted_sums(basis, weights);
}

// The heart moves other parts of the body than the breath does. So what is left of the pose, once
// every smooth function of the displacement is taken out, is a second view of the heartbeat.
Eigen::MatrixXd off_the_breath(const ChestMotion& motion) {
  const Signal& x = motion.displacement;
  const Index size = x.size();
  const Signal level = 2 * (x - x.minCoeff()) / std::max(x.maxCoeff() - x.minCoeff(), 1e-100) - 1;
  Signal slope(size);
  slope << dsp::differences(dsp::smooth(level, 0.15 * motion.rate_hz)), 0;
  const Signal time = Signal::LinSpaced(size, -1, 1);

  constexpr Index powers = 6;
  Eigen::MatrixXd basis(size, powers + 6);
  basis.col(0).setOnes();
  for (Index k = 1; k < powers; ++k) basis.col(k) = basis.col(k - 1).array() * level;
  basis.rightCols(6) << time, time * time, time * level, slope, slope * level,
      slope * level * level;
  return dsp::residual(motion.pose, basis);
}

// The speed of `pose` in the `count` directions in which it moves most at the pace of a heart.
Eigen::MatrixXd fastest_speeds(const Eigen::MatrixXd& pose, double rate_hz, Index count) {
  constexpr double slowest_s = 0.3;
  constexpr double fastest_s = 0.08;
  const Eigen::MatrixXd speeds = pose.bottomRows(pose.rows() - 1) - pose.topRows(pose.rows() - 1);
  Eigen::MatrixXd in_band(speeds.rows(), speeds.cols());
  for (Index k = 0; k < speeds.cols(); ++k) {
    in_band.col(k) =
        dsp::smooth(dsp::sharpen(speeds.col(k), slowest_s * rate_hz), fastest_s * rate_hz);
  }
  return dsp::weighted_sums(speeds,
                            dsp::principal_axes(in_band).leftCols(std::min(count, speeds.cols())));
}

// The loudness of what is fastest in the pose, once what is faster than `noise_s` is gone. It needs
// no unwrapping, so it serves where many reflectors turn a short wave's echo every way.
Signal ringing(const ChestMotion& motion, double noise_s) {
  Signal power = Signal::Zero(motion.pose.rows() - 1);
  for (Index k = 0; k < std::min<Index>(motion.pose.cols(), 2); ++k) {
    const Signal place = dsp::smooth(motion.pose.col(k), noise_s * motion.rate_hz);
    power.segment(1, power.size() - 2) +=
        dsp::differences(dsp::differences(dsp::differences(place))).square();
  }
  const double faint = 0.05 * dsp::median(power) + 1e-100;
  const Signal loudness = dsp::rough_log(dsp::smooth(power, 0.03 * motion.rate_hz).max(0) + faint);
  return dsp::sharpen(loudness, 0.5 * motion.rate_hz);
}

class BreathRemover final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<BreathState> breathing_{this, "breathing", "In a pause there is no breath to remove."};
  Input<Estimate> breath_{
      this, "breath", "The breathing rate. While there is none, the last one or a guess serves."};
  Output<PulseMotion> pulse_{this, "pulse", "What is left: the heartbeat and noise."};
  Parameter<> window_s_{this, {"window_s", "s", 20.0, 10, 60, "Length of the window."}};
  Parameter<bool> repeats_{this,
                           {"repeats", "", false, 0, 0,
                            "Whether a window serves for two seconds while the patient lies still "
                            "and breathes. That halves the cost of the heart rate."}};

  void process() override {
    for (const ChestMotion& whole : motion_.fresh()) {
      const double pause_s = breathing_.latest_or({}).breathing.pause_s;
      PulseMotion pulse{.time = whole.time, .rate_hz = whole.rate_hz};
      pulse.has_breath_paused = pause_s >= holding_breath_s;
      const double clean_s =
          pulse.has_breath_paused ? std::max(pause_s, least_window_s + 1) : INFINITY;
      const ChestMotion motion = whole.latest(std::min(window_s_(), clean_s));
      pulse.status = obstacle(motion);
      if (may_repeat_last(pulse, whole.duration_s())) {
        pulse = *pulse_.latest();
        pulse.is_repeat = true;
      } else if (pulse.status == Status::ok) {
        find_breath(motion, pause_s, pulse);
        separate(motion, pulse);
        if (const auto noisy = with_noise_floor(motion, pulse.speed)) separate(*noisy, pulse);
      }
      pulse_.send(std::move(pulse));
    }
  }

  // Windows a second apart are nearly the same. But no second is spared while a rate is first
  // looked for, nor in a pause of breathing, when the heart may be stopping too.
  bool may_repeat_last(const PulseMotion& now, double still_s) const {
    constexpr double settled_s = 35;
    const PulseMotion* last = pulse_.latest();
    const auto is_ordinary = [](const PulseMotion& pulse) {
      return pulse.status == Status::ok && !pulse.has_breath_paused && !pulse.is_repeat;
    };
    return repeats_() && still_s >= settled_s && last != nullptr && is_ordinary(*last) &&
           is_ordinary(now);
  }

  static Status obstacle(const ChestMotion& motion) {
    if (motion.rate_hz < least_rate_hz) return Status::not_measured;
    if (motion.duration_s() < least_window_s) return Status::warming_up;
    return dsp::is_interpolated(motion.pose.col(0), motion.rate_hz) ? Status::not_measured
                                                                    : Status::ok;
  }

  void find_breath(const ChestMotion& motion, double pause_s, PulseMotion& pulse) {
    constexpr double remembered_s = 30;
    const auto counted_bpm = breath_.latest_or({}).vital.value;
    pulse.is_breath_counted = counted_bpm.has_value();
    if (counted_bpm) counted_hz_ = *counted_bpm / 60;
    if (counted_bpm || pulse.has_breath_paused) counted_at_ = motion.time;
    if (to_seconds(motion.time - counted_at_) > remembered_s) counted_hz_ = 0;
    if (pulse.has_breath_paused) {
      pulse.breath_hz = pause_s < least_window_s + holding_breath_s ? counted_hz_ : 0;
    } else {
      pulse.breath_hz = counted_hz_ > 0 ? counted_hz_ : breath_hz(motion);
    }
  }

  static void separate(const ChestMotion& motion, PulseMotion& pulse) {
    constexpr double drift_s = 0.4;
    pulse.speed_with_breath = dsp::differences(motion.displacement);
    Eigen::MatrixXd speeds;
    if (pulse.has_breath_paused) {
      speeds = fastest_speeds(motion.pose, motion.rate_hz, 2);
    } else {
      speeds.resize(motion.displacement.size() - 1, motion.pose.cols() > 1 ? 2 : 1);
      speeds.col(0) = pulse.speed_with_breath;
      if (speeds.cols() > 1)
        speeds.col(1) = fastest_speeds(off_the_breath(motion), motion.rate_hz, 1);
      remove_breath(speeds, motion, pulse.breath_hz);
    }
    pulse.speed = dsp::sharpen(speeds.col(0), drift_s * motion.rate_hz);
    if (speeds.cols() > 1) pulse.side_speed = dsp::sharpen(speeds.col(1), drift_s * motion.rate_hz);
    // Against an ECG, real chests keep the beat best at about 14 Hz, and hardly at all above 20.
    pulse.ringing = ringing(motion, 0.018);
    pulse.low_ringing = ringing(motion, 0.042);
  }

  void restart() override { counted_hz_ = 0; }

  double counted_hz_ = 0;
  FrameTime counted_at_{};
};

const Registration<BreathRemover> registration{
    "breath_remover", "Takes the breath and its harmonics out of the chest's motion."};

}  // namespace
}  // namespace vitals::breath_remover_stage
