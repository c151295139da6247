#include "pipeline/dsp/lomb_scargle.h"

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

// The sums at `count` frequencies. After each, it rotates the cosines and sines on to the next.
VITALS_VECTORISED void sum_and_advance(float* table, Index rows, double* sums, Index spacing,
                                       Index count) {
  for (double* next = sums; next < sums + count; ++next) {
    FloatLanes xc{};
    FloatLanes xs{};
    FloatLanes cc{};
    FloatLanes cs{};
    for (float* row = table; row < table + rows; row += float_lane_count) {
      const FloatLanes x = lanes_at(row + value * rows);
      const FloatLanes c = lanes_at(row + cosine * rows);
      const FloatLanes s = lanes_at(row + sine * rows);
      const FloatLanes step_c = lanes_at(row + step_cosine * rows);
      const FloatLanes step_s = lanes_at(row + step_sine * rows);
      xc += x * c;
      xs += x * s;
      cc += c * c;
      cs += c * s;
      lanes_at(row + cosine * rows) = c * step_c - s * step_s;
      lanes_at(row + sine * rows) = s * step_c + c * step_s;
    }
    next[0] = sum_of(xc);
    next[spacing] = sum_of(xs);
    next[2 * spacing] = sum_of(cc);
    next[3 * spacing] = sum_of(cs);
  }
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
      Table::Zero((x.size() + float_lane_count - 1) / float_lane_count * float_lane_count, 5);
  table.col(value).head(x.size()) = (x / scale).cast<float>();
  put_phasor(table, step_cosine, phasor_at(grid.step_hz, since_s));
  Sums sums(grid.size(), 4);
  for (Index first = 0; first < sums.rows(); first += most_rotations) {
    put_phasor(table, cosine, phasor_at(grid.hz(first), since_s));
    sum_and_advance(table.data(), table.rows(), &sums(first, 0), sums.rows(),
                    std::min(most_rotations, sums.rows() - first));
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
