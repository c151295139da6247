#include "pipeline/dsp/lomb_scargle.h"

#include <array>
#include <cstring>
#include <limits>

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

// A row for each sample, padded with zeros to whole lanes.
using Table = Eigen::Array<float, Eigen::Dynamic, 5>;
enum Column { value, cosine, sine, step_cosine, step_sine };

// Rounding adds up as the cosines and sines are rotated, so they are made afresh this often.
constexpr Index most_rotations = 300;

// A row for each frequency.
using Sums = Eigen::Array<double, Eigen::Dynamic, 4>;

// Samples are taken this many at a time, as two vectors or as a wide one.
constexpr Index samples_at_once = Index{2} * float_lane_count;

struct Sweep {
  float* table;
  Index rows;
  double* sums;
  Index spacing;  // of their columns
  Index count;
};

// The sums at `count` frequencies. After each, it rotates the cosines and sines on to the next.
template <class Vector>
[[gnu::always_inline]] inline void sum_and_advance(const Sweep sweep) {
  constexpr Index lanes = sizeof(Vector) / sizeof(float);
  constexpr Index parts = samples_at_once / lanes;
  const Index rows = sweep.rows;
  for (Index frequency = 0; frequency < sweep.count; ++frequency) {
    std::array<std::array<Vector, parts>, 4> sums{};
    for (Index first = 0; first < rows; first += samples_at_once) {
#pragma GCC unroll 2
      for (Index part = 0; part < parts; ++part) {
        float* const row = sweep.table + first + part * lanes;
        std::array<Vector, Table::ColsAtCompileTime> in;
#pragma GCC unroll 5
        for (Index k = 0; k < Table::ColsAtCompileTime; ++k)
          std::memcpy(&in[k], row + k * rows, sizeof(Vector));
        sums[0][part] += in[value] * in[cosine];
        sums[1][part] += in[value] * in[sine];
        sums[2][part] += in[cosine] * in[cosine];
        sums[3][part] += in[cosine] * in[sine];
        const Vector next_cosine = in[cosine] * in[step_cosine] - in[sine] * in[step_sine];
        const Vector next_sine = in[sine] * in[step_cosine] + in[cosine] * in[step_sine];
        std::memcpy(row + cosine * rows, &next_cosine, sizeof(Vector));
        std::memcpy(row + sine * rows, &next_sine, sizeof(Vector));
      }
    }
#pragma GCC unroll 4
    for (Index k = 0; k < 4; ++k) {
      std::array<FloatLanes, 2> halves;
      std::memcpy(halves.data(), sums[k].data(), sizeof(halves));
      sweep.sums[k * sweep.spacing + frequency] = sum_of(halves[0] + halves[1]);
    }
  }
}

VITALS_VECTORISED void sweep_in_halves(const Sweep sweep) { sum_and_advance<FloatLanes>(sweep); }

#if defined(__x86_64__)
[[gnu::target("avx512f")]] void sweep_with_avx512(const Sweep sweep) {
  sum_and_advance<WideLanes>(sweep);
}
#endif

void run(const Sweep& sweep) {
#if defined(__x86_64__)
  if (has_wide_lanes()) return sweep_with_avx512(sweep);
#endif
  sweep_in_halves(sweep);
}

void put_phasor(Table& table, Column first, const ComplexSignal& phasor) {
  table.col(first).head(phasor.size()) = phasor.real().cast<float>();
  table.col(first + 1).head(phasor.size()) = phasor.imag().cast<float>();
}

}  // namespace

// The usual offset tau only makes the cosine and the sine orthogonal. Solving their 2 x 2 normal
// equations gives the same power with no trigonometry.
Signal lomb_scargle(const Signal& times_s, const Signal& x, const FrequencyGrid& grid) {
  const Signal since_s = times_s - times_s[0];
  const double scale = std::max(x.abs().maxCoeff(), std::numeric_limits<double>::min());
  Table table =
      Table::Zero((x.size() + samples_at_once - 1) / samples_at_once * samples_at_once, 5);
  table.col(value).head(x.size()) = (x / scale).cast<float>();
  put_phasor(table, step_cosine, phasor_at(grid.step_hz, since_s));
  Sums sums(grid.size(), 4);
  for (Index first = 0; first < sums.rows(); first += most_rotations) {
    put_phasor(table, cosine, phasor_at(grid.hz(first), since_s));
    run({table.data(), table.rows(), &sums(first, 0), sums.rows(),
         std::min(most_rotations, sums.rows() - first)});
  }

  const auto count = static_cast<double>(x.size());
  return Signal::NullaryExpr(sums.rows(), [&](Index k) {
    const double xc = scale * sums(k, 0);
    const double xs = scale * sums(k, 1);
    const double cc = sums(k, 2);
    const double cs = sums(k, 3);
    const double ss = count - cc;
    const double determinant = cc * ss - cs * cs;
    // At no frequency and at half the rate, the cosine and the sine are the same but for rounding.
    return determinant > 1e-4 * count * count
               ? (xc * xc * ss - 2 * xc * xs * cs + xs * xs * cc) / (2 * determinant)
               : (xc * xc + xs * xs) / (2 * count);
  });
}

}  // namespace vitals::dsp
