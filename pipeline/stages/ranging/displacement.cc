#include "pipeline/stages/ranging/displacement.h"

#include <optional>

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::ComplexSignal;
using dsp::Index;
using dsp::Signal;

struct Arc {
  ComplexSignal spokes;  // from the centre
  double radius = 0;
  double wobble = 0;  // of the radius
};

Arc arc_of(const ComplexSignal& echo) {
  Arc arc{echo - dsp::circle_centre(echo)};
  const Signal radii = arc.spokes.abs2().sqrt();
  arc.radius = radii.mean();
  arc.wobble = dsp::deviation(radii);
  return arc;
}

bool has_hole(const Arc& arc) {
  constexpr double hole_share = 0.35;  // of the radius; a shapeless cloud has a tenth of it inside
  constexpr double least_outside = 0.98;
  return (arc.spokes.abs2() > std::pow(hole_share * arc.radius, 2)).cast<double>().mean() >
         least_outside;
}

// Undoes the unequal gain and the skew of an I and a Q channel, if the path shows them clearly.
std::optional<ComplexSignal> made_round(const ComplexSignal& echo) {
  constexpr double most_imbalance = 0.4;
  const ComplexSignal unit = echo / std::sqrt(echo.abs2().mean());
  const Signal i = unit.real();
  const Signal q = unit.imag();
  Eigen::MatrixXd terms(echo.size(), 5);
  terms << i * i - q * q, 2 * i * q, i, q, Signal::Ones(echo.size());
  const Eigen::VectorXd conic = dsp::least_squares(unit.abs2().matrix(), terms);
  const std::complex<double> oval(conic[0], conic[1]);
  if (!(std::abs(oval) < most_imbalance)) return std::nullopt;
  return echo - oval / (1 + std::sqrt(1 - std::norm(oval))) * echo.conjugate();
}

std::optional<Signal> along_arc(const ComplexSignal& echo, bool imbalanced) {
  constexpr double most_wobble = 0.25;  // of the radius
  constexpr double most_of_line_error = 0.8;
  Arc arc = arc_of(echo);
  if (const auto round = imbalanced ? made_round(echo) : std::nullopt) {
    if (Arc mended = arc_of(*round); mended.wobble < 0.6 * arc.wobble) arc = std::move(mended);
  }
  const double off_line = std::sqrt((echo.abs2().mean() - std::abs(echo.square().mean())) / 2);
  const bool is_round =
      arc.wobble < most_wobble * arc.radius && arc.wobble < most_of_line_error * off_line;
  if (!is_round && !has_hole(arc)) return std::nullopt;
  const Signal angle = dsp::unwrapped_angle(arc.spokes);
  // At short wavelengths the path is a whole ring, which can be unwrapped however broad it is.
  if (!is_round && angle.maxCoeff() - angle.minCoeff() < dsp::two_pi) return std::nullopt;
  // A chest comes back. What goes round and round is a loop of several reflectors.
  if (dsp::deviation(angle) > dsp::two_pi / 2 &&
      dsp::deviation(angle) > 2 * dsp::deviation(dsp::detrend(angle)))
    return std::nullopt;
  return angle * arc.radius;
}

// The area that the echo sweeps about its mean, which grows for as long as it turns one way.
Signal swept(const ComplexSignal& echo) {
  const double radius = std::sqrt(echo.abs2().mean());
  Signal way = Signal::Zero(echo.size());
  for (Index i = 1; i < echo.size(); ++i) {
    const std::complex<double> turn = echo[i] * std::conj(echo[i - 1]);
    way[i] = way[i - 1] + turn.imag() / (std::sqrt(std::abs(turn)) + 0.3 * radius + 1e-100);
  }
  return dsp::detrend(way);
}

// Rises with each fold in a breath.
double busyness(const Signal& wave, double rate_hz) {
  constexpr double drift_s = 1.5;
  const Signal band = dsp::smooth(dsp::sharpen(wave, drift_s * rate_hz), 0.08 * rate_hz);
  return dsp::deviation(dsp::differences(band)) / (dsp::deviation(band) + 1e-100);
}

}  // namespace

Displacement displacement_of(const ComplexSignal& echo, const Signal& line, double rate_hz,
                             bool imbalanced, bool may_be_area) {
  constexpr double least_size = 0.3;  // of the line's; a straight path sweeps only noise
  constexpr double clearly_calmer = 0.65;
  Displacement best{along_arc(echo, imbalanced).value_or(line)};
  if (may_be_area) {
    Signal area = swept(echo);
    if (dsp::deviation(area) > least_size * dsp::deviation(line) &&
        busyness(area, rate_hz) < clearly_calmer * busyness(best.samples, rate_hz)) {
      best = {std::move(area), true};
    }
  }
  best.samples -= best.samples.mean();
  return best;
}

}  // namespace vitals
