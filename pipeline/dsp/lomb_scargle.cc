#include "pipeline/dsp/lomb_scargle.h"

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

// A row for each sample, padded with zeros to whole lanes.
using Table = Eigen::Array<double, Eigen::Dynamic, 5>;
enum Column { value, cosine, sine, step_cosine, step_sine };

struct Sums {
  double xc, xs, cc, cs;
};

// The sums at one frequency. It then rotates the cosines and sines on to the next.
VITALS_VECTORISED Sums sum_and_advance(double* table, Index rows) {
  Lanes xc{};
  Lanes xs{};
  Lanes cc{};
  Lanes cs{};
  for (double* row = table; row < table + rows; row += lane_count) {
    const Lanes x = lanes_at(row + value * rows);
    const Lanes c = lanes_at(row + cosine * rows);
    const Lanes s = lanes_at(row + sine * rows);
    const Lanes step_c = lanes_at(row + step_cosine * rows);
    const Lanes step_s = lanes_at(row + step_sine * rows);
    xc += x * c;
    xs += x * s;
    cc += c * c;
    cs += c * s;
    lanes_at(row + cosine * rows) = c * step_c - s * step_s;
    lanes_at(row + sine * rows) = s * step_c + c * step_s;
  }
  return {sum_of(xc), sum_of(xs), sum_of(cc), sum_of(cs)};
}

}  // namespace

// The usual offset tau only makes the cosine and the sine orthogonal. Solving their 2 x 2 normal
// equations gives the same power with no trigonometry.
Signal lomb_scargle(const Signal& times_s, const Signal& x, const FrequencyGrid& grid) {
  const ComplexSignal first = phasor_at(grid.low_hz, times_s - times_s[0]);
  const ComplexSignal step = phasor_at(grid.step_hz, times_s - times_s[0]);
  Table table = Table::Zero((x.size() + lane_count - 1) / lane_count * lane_count, 5);
  table.topRows(x.size()) << x, first.real(), first.imag(), step.real(), step.imag();
  const auto count = static_cast<double>(x.size());

  Signal power(grid.size());
  for (double& next : power) {
    const auto [xc, xs, cc, cs] = sum_and_advance(table.data(), table.rows());
    const double ss = count - cc;
    const double determinant = cc * ss - cs * cs;
    next = determinant > 1e-9 * count * count
               ? (xc * xc * ss - 2 * xc * xs * cs + xs * xs * cc) / (2 * determinant)
               : (xc * xc + xs * xs) / (2 * count);
  }
  return power;
}

}  // namespace vitals::dsp
