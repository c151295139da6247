#include "pipeline/dsp/angles.h"

#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

Index in_whole_lanes(Index size) { return (size + lane_count - 1) / lane_count * lane_count; }

// Replaces each number of turns with its cosine. The series are for a quarter of what is left after
// the whole turns, and that angle is then doubled twice.
VITALS_VECTORISED void take_cosines_and_sines(double* turns, double* sines, Index size) {
  constexpr double rounding = 0x1.8p52;
  for (Index i = 0; i < size; i += lane_count) {
    const Lanes all = lanes_at(turns + i);
    const Lanes angle = (all - ((all + rounding) - rounding)) * (two_pi / 4);
    const Lanes square = angle * angle;
    Lanes cosine = Lanes{} + 1;
    Lanes sine = cosine;
#pragma GCC unroll 8
    for (int power = 16; power > 0; power -= 2) {
      cosine = 1 - square * (1.0 / (power * (power - 1))) * cosine;
      sine = 1 - square * (1.0 / (power * (power + 1))) * sine;
    }
    sine *= angle;
    const Lanes twice_sine = 2 * sine * cosine;
    const Lanes twice_cosine = (cosine - sine) * (cosine + sine);
    lanes_at(sines + i) = 2 * twice_sine * twice_cosine;
    lanes_at(turns + i) = (twice_cosine - twice_sine) * (twice_cosine + twice_sine);
  }
}

// Up to this, the series below is as exact as a double.
constexpr double most_tangent = 0.25;

VITALS_VECTORISED void take_small_arctangents(double* rises, const double* runs, Index size) {
  for (Index i = 0; i < size; i += lane_count) {
    const Lanes tangent = lanes_at(rises + i) / lanes_at(runs + i);
    const Lanes square = tangent * tangent;
    Lanes sum{};
#pragma GCC unroll 12
    for (int power = 23; power > 0; power -= 2) sum = 1.0 / power - square * sum;
    lanes_at(rises + i) = tangent * sum;
  }
}

}  // namespace

ComplexSignal phasor_at(double hz, const Signal& times_s) {
  const Index size = times_s.size();
  Eigen::ArrayX2d parts = Eigen::ArrayX2d::Zero(in_whole_lanes(size), 2);
  parts.col(0).head(size) = hz * times_s;
  take_cosines_and_sines(parts.col(0).data(), parts.col(1).data(), parts.rows());
  return ComplexSignal::NullaryExpr(
      size, [&](Index i) { return std::complex(parts(i, 0), parts(i, 1)); });
}

// Most steps between samples are small, and a series is much quicker for those.
Signal unwrapped_angle(const ComplexSignal& points) {
  const Index count = points.size() - 1;
  const ComplexSignal steps = points.tail(count) * points.head(count).conjugate();
  Eigen::ArrayX2d parts = Eigen::ArrayX2d::Ones(in_whole_lanes(count), 2);
  parts.topRows(count) << steps.imag(), steps.real();
  take_small_arctangents(parts.col(0).data(), parts.col(1).data(), parts.rows());
  Signal angle(points.size());
  double sum = angle[0] = std::arg(points[0]);
  for (Index i = 0; i < count; ++i) {
    const bool is_small = std::abs(steps[i].imag()) < most_tangent * steps[i].real();
    angle[i + 1] = sum += is_small ? parts(i, 0) : std::arg(steps[i]);
  }
  return angle;
}

}  // namespace vitals::dsp
