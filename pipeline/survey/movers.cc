#include "pipeline/survey/movers.h"

#include <algorithm>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/ranging/displacement.h"
#include "pipeline/stages/ranging/machine_finder.h"

namespace vitals::survey {
namespace {

using dsp::ComplexSignal;
using dsp::Index;
using dsp::Signal;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

constexpr double slow_rate_hz = 5;
constexpr double stride_s = 0.6;
constexpr double spell_s = 7;
constexpr double direct_path_m = 0.25;
constexpr Index flickering_bins = 2;  // at the far end of an X4's frame
constexpr double chest_radius_m = 0.13;
constexpr double least_over_noise = 4;
constexpr size_t most_movers = 4;
constexpr double tiny = 1e-30;

MatrixXcd block_means(const MatrixXcd& rows, Index block) {
  MatrixXcd means(rows.rows() / block, rows.cols());
  for (Index row = 0; row < means.rows(); ++row) {
    means.row(row) = rows.middleRows(row * block, block).colwise().mean();
  }
  return means;
}

template <class Matrix>
Matrix changes_over(const Matrix& rows, Index lag) {
  return rows.bottomRows(rows.rows() - lag) - rows.topRows(rows.rows() - lag);
}

// Each bin's power in its median spell, so that a twitch or a passer-by counts for nothing.
Signal lasting_power(const MatrixXcd& rows, double rate_hz) {
  const Index length = dsp::samples_in(spell_s, rate_hz);
  Eigen::ArrayXXd spells(rows.rows() / length, rows.cols());
  for (Index spell = 0; spell < spells.rows(); ++spell) {
    spells.row(spell) = dsp::power_by_column(rows.middleRows(spell * length, length)).transpose();
  }
  return Signal::NullaryExpr(rows.cols(), [&](Index bin) { return dsp::median(spells.col(bin)); });
}

// Zero where nothing can be told.
Signal within_sight(Signal power, const RoomView& view) {
  power.tail(std::min(flickering_bins, power.size())) = 0;
  for (Index bin = 0; bin < power.size() && view.distance_m(bin) < direct_path_m; ++bin) {
    power[bin] = 0;
  }
  return power;
}

// An echo by way of a wall can be the stronger, but is never the nearer.
Index nearest_like_peak(const Signal& power) {
  constexpr double least_share = 0.25;
  const double least = least_share * power.maxCoeff();
  Index bin = 0;
  while (power[bin] < least) ++bin;
  while (bin + 1 < power.size() && power[bin + 1] > power[bin]) ++bin;
  return bin;
}

// Explains the room's motion by one mover after another.
class Explanation {
 public:
  explicit Explanation(const RoomView& view)
      : view_(view),
        block_(std::max<Index>(1, std::lround(view.rate_hz / slow_rate_hz))),
        rate_hz_(view.rate_hz / static_cast<double>(block_)),
        lag_(std::max<Index>(1, dsp::samples_in(stride_s, rate_hz_))),
        echoes_(block_means(view.echoes, block_)),
        changes_(changes_over(echoes_, lag_)),
        whole_(lasting_power(changes_, rate_hz_)) {
    const double jitter_rad = EchoProfile().jitter_rad;
    floor_ = lower_quartile(whole_) + jitter_rad * jitter_rad * dsp::power_by_column(echoes_);
    echoes_.rowwise() -= echoes_.colwise().mean().eval();
    // A moment of movement would otherwise decide every fit.
    constexpr double most_times_usual = 6;
    const Signal stir =
        (changes_.array().abs2().rowwise() / (whole_ + floor_ + tiny).transpose()).rowwise().sum();
    const double most = most_times_usual * dsp::median(stir);
    weights_ = (stir > most).select(most / stir, 1);
    rest_ = changes_ = weights_.matrix().asDiagonal() * changes_;
    basis_ = weights_.matrix();
  }

  std::optional<Mover> next() {
    const Signal power = lasting_power(rest_, rate_hz_).min(whole_);
    const Signal clear = (power > least_over_noise * floor_).select(within_sight(power, view_), 0);
    Index peak = 0;
    if (!(clear.maxCoeff(&peak) > 0)) return std::nullopt;
    const BinSpan gate = bins_around(view_.axis, power.size(), view_.distance_m(peak),
                                     chest_radius_m, chest_radius_m);
    const MatrixXcd axes =
        dsp::principal_axes(MatrixXcd(rest_.middleCols(gate.first, gate.count)), 2);
    const MatrixXcd paths =
        dsp::complex_weighted_sums(MatrixXcd(echoes_.middleCols(gate.first, gate.count)), axes);
    Mover mover = pace_of(motion_along(paths.col(0)));
    explain_by(paths);
    const Signal left = lasting_power(rest_, rate_hz_);
    Signal own = (left < clear / 2).select(clear, 0);
    own[peak] = clear[peak];
    mover.distance_m = view_.distance_m(nearest_like_peak(own));
    mover.strength_db = 10 * std::log10(power[peak] / floor_[peak]);
    mover.own_share = power[peak] / whole_[peak];
    return mover;
  }

 private:
  // Without what earlier movers explain.
  Signal motion_along(const ComplexSignal& path) const {
    MatrixXd plane(path.size(), 2);
    plane << path.real(), path.imag();
    if (basis_.cols() == 1) {
      const Signal line = plane * dsp::principal_axes(changes_over(plane, lag_)).col(0);
      const MatrixXd shift = displacement_of(path, line, rate_hz_, false).samples.matrix();
      return weights_ * changes_over(shift, lag_).array();
    }
    const MatrixXd own =
        dsp::residual(weights_.matrix().asDiagonal() * changes_over(plane, lag_), basis_);
    return own * dsp::principal_axes(own).col(0);
  }

  Mover pace_of(const Signal& motion) const {
    constexpr double slowest_hz = 0.1;
    constexpr double step_hz = 0.005;
    const dsp::Spectrum spectrum =
        dsp::periodogram(dsp::detrend(motion) * dsp::tukey(motion.size(), 0.25), rate_hz_, step_hz);
    const auto bin_at = [&](double hz) {
      return std::min<Index>(std::lround(hz / spectrum.step_hz), spectrum.power.size() - 1);
    };
    const Index first = bin_at(slowest_hz);
    Index peak = 0;
    spectrum.power.segment(first, bin_at(fastest_breathing_hz) - first + 1).maxCoeff(&peak);
    const double hz = static_cast<double>(first + peak) * spectrum.step_hz;
    const double spread_hz = 0.02 + 0.08 * hz;
    const Index low = bin_at(hz - spread_hz);
    const double near = spectrum.power.segment(low, bin_at(hz + spread_hz) - low + 1).sum();
    return {.rhythm = near / spectrum.power.sum(), .pace_per_min = 60 * hz};
  }

  // Each way to a chest turns its echo by another angle, which a polynomial of one echo follows.
  // The belly lags the chest, which its slope follows.
  void explain_by(const MatrixXcd& paths) {
    const auto scaled = [](const ComplexSignal& path) -> ComplexSignal {
      return path / std::sqrt(path.abs2().mean() + tiny);
    };
    const ComplexSignal path = scaled(paths.col(0));
    ComplexSignal slope = ComplexSignal::Zero(path.size());
    slope.segment(1, path.size() - 2) = path.tail(path.size() - 2) - path.head(path.size() - 2);
    MatrixXcd terms(path.size(), 7);
    terms << path, path.square(), path.abs2().cast<std::complex<double>>(), path.cube(),
        path * path.abs2(), slope, scaled(paths.rightCols(1));
    const MatrixXcd more = weights_.matrix().asDiagonal() * changes_over(terms, lag_);
    MatrixXd basis(more.rows(), basis_.cols() + 2 * more.cols());
    basis << basis_, more.real(), more.imag();
    basis_ = std::move(basis);
    rest_.real() = dsp::residual(changes_.real(), basis_);
    rest_.imag() = dsp::residual(changes_.imag(), basis_);
  }

  const RoomView& view_;
  Index block_;
  double rate_hz_;
  Index lag_;
  MatrixXcd echoes_;   // at that rate
  MatrixXcd changes_;  // of those over a stride, which keeps a breath and drops drift
  Signal whole_;       // their power in each bin
  Signal floor_;       // what noise and jitter give of it
  Signal weights_;     // of each row
  MatrixXd basis_;     // the motions found so far
  MatrixXcd rest_;     // the changes that those leave
};

}  // namespace

std::vector<Mover> find_movers(const RoomView& view) {
  std::vector<Mover> movers;
  Explanation explanation(view);
  while (movers.size() < most_movers) {
    const std::optional<Mover> mover = explanation.next();
    if (!mover) break;
    movers.push_back(*mover);
  }
  return movers;
}

std::optional<double> find_machine_m(const RoomView& view) {
  const auto speed_of = [&](const MatrixXcd& rows) {
    return lasting_power(changes_over(rows, 1), view.rate_hz);
  };
  const Signal power = within_sight(speed_of(view.machines), view);
  if (power.maxCoeff() <= least_over_noise * lower_quartile(speed_of(view.echoes))) return {};
  return view.distance_m(nearest_like_peak(power));
}

}  // namespace vitals::survey
