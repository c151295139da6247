#include "pipeline/stages/breathing/breath_bands.h"

#include <algorithm>

namespace vitals {
namespace {

using dsp::Index;
using dsp::Quartet;

// The mean of each `group` rows, counted back from the last.
Quartet in_groups(const Quartet& rows, Index group) {
  Quartet means(rows.rows() / group, rows.cols());
  Index row = rows.rows() % group;
  for (auto mean : means.rowwise()) {
    mean = rows.row(row++);
    for (Index k = 1; k < group; ++k) mean += rows.row(row++);
    mean /= static_cast<double>(group);
  }
  return means;
}

// The motion at ever lower rates, so that a slow band costs next to nothing.
class BandSplitter {
 public:
  explicit BandSplitter(const ChestMotion& motion) {
    constexpr double enough_hz = 12;
    constexpr Index most_pose_columns = 3;
    // A pose of one column is the displacement again.
    const Index columns =
        motion.pose.cols() > 1 ? std::min(motion.pose.cols(), most_pose_columns) : 0;
    columns_ = 1 + columns;
    level_.setZero(motion.displacement.size(), Quartet::ColsAtCompileTime);
    level_.col(0) = motion.displacement;
    if (columns > 0 && level_.rows() > 0)
      level_.middleCols(1, columns) = motion.pose.leftCols(columns);
    const auto group = std::max<Index>(1, static_cast<Index>(motion.rate_hz / enough_hz));
    if (group > 1) level_ = in_groups(level_, group);
    rate_hz_ = motion.rate_hz / static_cast<double>(group);
    fine_ = level_.col(0);
  }

  // Ask for the shortest period first.
  BreathBand band(double period_s, double span_s) {
    constexpr double most_samples_a_period = 14;
    while (period_s * rate_hz_ > most_samples_a_period) {
      level_ = in_groups(level_, 2);
      rate_hz_ /= 2;
      fineness_ *= 2;
    }
    const Index rows = std::min(level_.rows(), dsp::samples_in(span_s, rate_hz_));
    BreathBand band{.period = period_s * rate_hz_,
                    .rate_hz = rate_hz_,
                    .shape = level_.bottomRows(rows),
                    .columns = columns_,
                    .fine = fine_.tail(rows * fineness_),
                    .fineness = fineness_};
    if (rows > 1) filter(band);
    return band;
  }

 private:
  static void filter(BreathBand& band) {
    constexpr double drift_share = 0.3;  // of a period, as is the next
    constexpr double ripple_share = 0.12;
    band.shape = dsp::sharpen_each(band.shape, drift_share * band.period);
    band.wave = dsp::smooth_each(dsp::sharpen_each(band.shape, drift_share * band.period),
                                 ripple_share * band.period);
    // Roots give outliers as little say as a median would, and cost less.
    Eigen::Array2d roots = Eigen::Array2d::Zero();
    for (const auto& row : band.wave.rowwise())
      roots += Eigen::Array2d(std::abs(row[0]), row.tail<3>().matrix().norm()).sqrt();
    const Eigen::Array2d sizes = (roots / static_cast<double>(band.wave.rows())).square();
    band.displacement_size = sizes[0];
    band.pose_size = sizes[band.columns > 1 ? 1 : 0];
  }

  Quartet level_;
  Index columns_ = 1;
  double rate_hz_ = 0;
  dsp::Signal fine_;
  Index fineness_ = 1;
};

}  // namespace

std::vector<BreathBand> breath_bands(const ChestMotion& motion, const ChestMotion& long_motion,
                                     double average_s) {
  constexpr int band_count = 14;
  constexpr double shortest_period_s = 0.45;
  constexpr double longest_period_in_window_s = 12;
  constexpr double least_periods = 3.6;
  BandSplitter recent(motion);
  BandSplitter lasting(long_motion);
  std::vector<BreathBand> bands;
  bands.reserve(band_count);
  // The long trace has no pose, and a displacement that was unwrapped may wander where it does not.
  double pose_share = 1;
  for (int step = 0; step < band_count; ++step) {
    const double period_s = shortest_period_s * std::exp2(step / 2.0);
    const bool is_long = period_s > longest_period_in_window_s;
    BreathBand& band = bands.emplace_back(
        (is_long ? lasting : recent).band(period_s, std::max(average_s, least_periods * period_s)));
    if (is_long) band.pose_size *= pose_share;
    if (!is_long && band.displacement_size > 0)
      pose_share = band.pose_size / band.displacement_size;
  }
  return bands;
}

}  // namespace vitals
