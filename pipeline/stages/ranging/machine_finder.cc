#include "pipeline/stages/ranging/machine_finder.h"

#include <optional>

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/products.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {
namespace {

using dsp::ComplexSignal;
using dsp::Index;
using dsp::Signal;

constexpr size_t most_machines = 3;
constexpr double few_cycles_hz = 1.15;
constexpr double fastest_pulse_hz = 4.2;

Signal sample_times(Index count, double rate_hz) {
  return Signal::LinSpaced(count, 0, static_cast<double>(count - 1) / rate_hz);
}

// The power of `wave`, beyond the noise, that a strictly periodic motion leaves unexplained.
double irregular_share(const ComplexSignal& wave, double noise, const ComplexSignal& phasor,
                       int harmonics) {
  Eigen::MatrixXd parts(wave.size(), 2);
  parts << wave.real(), wave.imag();
  const double left = dsp::residual(parts, dsp::harmonic_basis(phasor, harmonics)).squaredNorm();
  return (left / static_cast<double>(wave.size()) - noise) / wave.abs2().mean();
}

bool is_steady(const Signal& power) {
  constexpr Index parts = 3;
  const Index each = power.size() / parts;
  const Signal means = power.head(parts * each).reshaped(each, parts).colwise().mean().transpose();
  return means.maxCoeff() < 2 * means.minCoeff();
}

struct Candidate {
  ComplexSignal echo;  // of one bin
  double strength;     // of the strongest echo nearby
  double noise;
};

// The frequency, with its sign, of the machine in this bin, if there is one.
std::optional<double> machine_hz(const Candidate& bin, double rate_hz,
                                 const MachineLimits& limits) {
  const Index count = bin.echo.size() - 1;
  const ComplexSignal speed = bin.echo.tail(count) - bin.echo.head(count);
  if (!is_steady(speed.abs2())) return std::nullopt;

  const Index size = dsp::fft_size_for(4 * count);
  const ComplexSignal sway = bin.echo - bin.echo.mean();
  const Signal power = dsp::fft(sway * dsp::tukey(sway.size(), 1), size).abs2();
  const double step_hz = rate_hz / static_cast<double>(size);
  const Index slow = std::lround(0.8 * limits.slowest_hz / step_hz);
  if (2 * slow >= size) return std::nullopt;
  const auto fast = power.segment(slow, size - 2 * slow);
  Index peak = 0;
  fast.maxCoeff(&peak);
  double hz = dsp::refine_peak(power, slow + peak) * step_hz;
  if (hz > rate_hz / 2) hz -= rate_hz;
  if (std::abs(hz) < limits.slowest_hz) return std::nullopt;

  const ComplexSignal phasor = dsp::phasor_at(hz, sample_times(count, rate_hz));
  const auto irregular = [&](int harmonics) {
    return irregular_share(speed, 2 * bin.noise, phasor, harmonics);
  };
  const double fast_share = sway.abs2().mean() * fast.sum() / power.sum() / bin.strength;
  const bool could_be_breath = std::abs(hz) < fastest_breathing_hz;
  bool is_machine = false;
  if (std::abs(hz) > fastest_pulse_hz) {
    // In the change of speed, a breath that shares the bin is too slow to show.
    const ComplexSignal bend = speed.tail(count - 1) - speed.head(count - 1);
    is_machine = irregular_share(bend, 6 * bin.noise, phasor.head(count - 1), 3) < 0.2;
  } else if (fast_share > limits.heartbeat_share) {
    // The slower it is, the fewer cycles there are in which a breath could show its unevenness.
    const double most_for_breath_pace = std::abs(hz) < few_cycles_hz ? 0.01 : 0.08;
    is_machine = irregular(3) < (could_be_breath ? most_for_breath_pace : 0.2);
  } else {
    // A heartbeat has overtones and varies a little. A vibration is a pure tone, or repeats
    // exactly.
    const double beyond_most_heartbeats = limits.heartbeat_share / 20;
    const ComplexSignal wave = sway.tail(count) - sway.tail(count).mean();
    is_machine = irregular(1) < 0.02 ||
                 (fast_share > beyond_most_heartbeats && std::abs(hz) > few_cycles_hz &&
                  irregular_share(wave, 0, phasor, 3) < 0.025);
  }
  return is_machine ? std::optional(hz) : std::nullopt;
}

// The mean power of each bin's change from row to row.
Signal speed_of(const Eigen::MatrixXcd& rows) {
  const Index count = rows.rows() - 1;
  return dsp::power_by_column(rows.bottomRows(count) - rows.topRows(count));
}

Eigen::VectorXcd pattern_at(double hz, const Eigen::MatrixXcd& echoes, double rate_hz,
                            double noise) {
  const Signal taper = dsp::tukey(echoes.rows(), 1);
  ComplexSignal probe = dsp::phasor_at(-hz, sample_times(echoes.rows(), rate_hz)) * taper;
  probe -= taper * (probe.sum() / taper.sum());  // or still echoes would leak in
  const ComplexSignal pattern = echoes.transpose() * probe.matrix();
  // Bins that the machine does not reach stay out, or removing it would put it into them. A person
  // has some power at any frequency, but only a trace of all that they have.
  constexpr double least_share = 0.05;
  const double faint = 6 * noise * taper.square().sum();
  const double line_speed =
      std::pow(2 * std::sin(std::numbers::pi * hz / rate_hz) / taper.sum(), 2);
  const Signal own_speed = speed_of(echoes) - 2 * noise;
  return (pattern.abs2() > faint && line_speed * pattern.abs2() > least_share * own_speed)
      .select(pattern, 0)
      .matrix()
      .normalized();
}

}  // namespace

std::vector<FoundMachine> find_machines(const Eigen::MatrixXcd& echoes, double rate_hz,
                                        const MachineLimits& limits) {
  const Signal speed = speed_of(echoes);
  const Signal strength = dsp::power_by_column(echoes);
  const double noise = lower_quartile(speed) / 2;

  std::vector<FoundMachine> machines;
  Eigen::MatrixXcd rest = echoes;
  Signal untried = speed;
  for (int attempt = 0; attempt < 5 && machines.size() < most_machines; ++attempt) {
    Index bin = 0;
    if (untried.maxCoeff(&bin) <= 8 * noise) break;
    const Index first = std::max<Index>(0, bin - 2);
    const Index nearby = std::min(bin + 3, echoes.cols()) - first;
    untried.segment(first, nearby) = 0;
    const Candidate candidate{rest.col(bin), strength.segment(first, nearby).maxCoeff(), noise};
    if (const auto hz = machine_hz(candidate, rate_hz, limits)) {
      const Eigen::VectorXcd pattern = pattern_at(*hz, rest, rate_hz, noise);
      if (pattern.isZero()) continue;
      machines.push_back({pattern, std::abs(*hz)});
      const Eigen::MatrixXcd motion = dsp::complex_weighted_sums(rest, pattern.conjugate());
      rest -= dsp::complex_weighted_sums(motion, pattern.transpose());
      untried = untried.min(speed_of(rest));
    }
  }
  return machines;
}

}  // namespace vitals
