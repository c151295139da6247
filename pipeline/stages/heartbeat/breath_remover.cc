#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_window_s = 8;
constexpr double holding_breath_s = 6;

double breath_hz(const ChestMotion& motion) {
  const Signal wave = dsp::detrend(motion.displacement) * dsp::tukey(motion.displacement.size(), 1);
  const dsp::Spectrum spectrum = dsp::periodogram(wave, motion.rate_hz, 0.02);
  const auto first = static_cast<Index>(std::ceil(0.08 / spectrum.step_hz));
  const Index count = std::lround(1.05 / spectrum.step_hz) - first;
  // The tilt keeps drift from winning.
  const Signal bins =
      Signal::LinSpaced(count, static_cast<double>(first), static_cast<double>(first + count - 1));
  Index peak = 0;
  (spectrum.power.segment(first, count) * bins.sqrt()).maxCoeff(&peak);
  return bins[peak] * spectrum.step_hz;
}

// Everything that keeps step with the breath, however uneven the breaths are.
Eigen::MatrixXd breath_harmonics(const ChestMotion& motion, double hz) {
  const dsp::ComplexSignal band =
      dsp::analytic_band(dsp::detrend(motion.displacement), motion.rate_hz, hz, 0.36 * hz);
  const dsp::ComplexSignal between = band.head(band.size() - 1) + band.tail(band.size() - 1);
  const Signal depth = between.abs2().sqrt().max(1e-100);
  return dsp::harmonic_basis(between / depth, 4).array().colwise() * depth;
}

// The heart moves other parts of the body than the breath does. So what is left of the pose, once
// every smooth function of the displacement is taken out, is a second view of the heartbeat.
Signal off_the_breath(const ChestMotion& motion) {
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
  const Eigen::MatrixXd rest = dsp::residual(motion.pose, basis);

  Eigen::MatrixXd speeds(size - 1, rest.cols());
  for (Index k = 0; k < rest.cols(); ++k) {
    speeds.col(k) = dsp::differences(dsp::smooth(rest.col(k), 0.06 * motion.rate_hz));
  }
  return rest * dsp::principal_axes(speeds).col(0);
}

// A heartbeat also sets the chest wall ringing, far above the pulse rate. The loudness of that
// ringing keeps the beat where the slow motion has lost it.
Signal ringing(const ChestMotion& motion) {
  Signal power(motion.displacement.size() - 1);
  power << dsp::differences(dsp::differences(motion.displacement)).square(), 0;
  const double faint = 0.01 * dsp::median(power) + 1e-100;
  const Signal loudness = (dsp::smooth(power, 0.03 * motion.rate_hz).max(0) + faint).log();
  return dsp::sharpen(loudness, 0.5 * motion.rate_hz);
}

class BreathRemover final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<BreathState> breathing_{this, "breathing", "In a pause there is no breath to remove."};
  Output<PulseMotion> pulse_{this, "pulse", "What is left: the heartbeat and noise."};
  Parameter<> window_s_{this, {"window_s", "s", 20.0, 10, 60, "Length of the window."}};

  void tick(FrameTime /*now*/) override {
    if (motion_.latest() == nullptr) return;
    const ChestMotion motion = motion_.latest()->latest(window_s_());
    PulseMotion pulse{.time = motion.time, .rate_hz = motion.rate_hz};
    pulse.breath_paused = breathing_.latest_or({}).breathing.pause_s >= holding_breath_s;
    if (motion.duration_s() >= least_window_s) separate(motion, pulse);
    pulse_.send(std::move(pulse));
  }

  static void separate(const ChestMotion& motion, PulseMotion& pulse) {
    Eigen::MatrixXd speeds(motion.displacement.size() - 1, motion.pose.cols() > 1 ? 2 : 1);
    speeds.col(0) = dsp::differences(motion.displacement);
    if (speeds.cols() > 1) speeds.col(1) = dsp::differences(off_the_breath(motion));
    if (!pulse.breath_paused) {
      pulse.breath_hz = breath_hz(motion);
      speeds = dsp::residual(speeds, breath_harmonics(motion, pulse.breath_hz));
    }
    for (Index k = 0; k < speeds.cols(); ++k) {
      pulse.views.push_back({dsp::sharpen(speeds.col(k), 0.4 * motion.rate_hz), k == 0 ? 1 : 0.5});
    }
    constexpr double ringing_needs_hz = 40;
    if (motion.rate_hz >= ringing_needs_hz) pulse.views.push_back({ringing(motion), 1, true});
  }
};

const Registration<BreathRemover> registration{
    "breath_remover", "Takes the breath and its harmonics out of the chest's motion."};

}  // namespace
}  // namespace vitals
