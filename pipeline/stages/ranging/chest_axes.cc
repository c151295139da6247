#include "pipeline/stages/ranging/chest_axes.h"

#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"

namespace vitals {
namespace {

using dsp::Index;

// Change over about half a breath: it keeps the breath, and drops drift and most of the noise.
template <class Matrix>
Matrix half_breath_changes(const Matrix& rows, double rate_hz) {
  const Index lag = std::min(dsp::samples_in(0.7, rate_hz), rows.rows() / 2);
  // Neighbours are nearly the same, so of a long window every other one will do.
  const Index step = rows.rows() > dsp::samples_in(30, rate_hz) && rows.cols() > 2 ? 2 : 1;
  const Index count = (rows.rows() - lag) / step;
  return Matrix::NullaryExpr(count, rows.cols(), [&](Index row, Index column) {
    return rows(row * step + lag, column) - rows(row * step, column);
  });
}

}  // namespace

ChestAxes::ChestAxes(Eigen::MatrixXcd echoes, const Eigen::VectorXcd& weights, ChestMotion& motion)
    : means_(echoes.cols()) {
  constexpr Index components = 3;
  for (Index bin = 0; bin < echoes.cols(); ++bin) {
    means_[bin] = echoes.col(bin).sum() / static_cast<double>(echoes.rows());
    echoes.col(bin).array() -= means_[bin];
  }
  axes_ = weights.size() > 0
              ? Eigen::MatrixXcd(weights)
              : dsp::principal_axes(half_breath_changes(echoes, motion.rate_hz), components);
  const Eigen::MatrixXd parts = parts_along_axes(echoes);
  rotation_ = dsp::principal_axes(half_breath_changes(parts, motion.rate_hz));
  drift_.setZero(rotation_.cols());
  motion.pose = dsp::weighted_sums(parts, rotation_);
}

Eigen::MatrixXd ChestAxes::parts_along_axes(const Eigen::MatrixXcd& centred) const {
  const Eigen::MatrixXcd along = dsp::complex_weighted_sums(centred, axes_);
  Eigen::MatrixXd parts(along.rows(), 2 * along.cols());
  parts << along.real(), along.imag();
  return parts;
}

Eigen::MatrixXd ChestAxes::slide(const Eigen::MatrixXd& pose, const Eigen::MatrixXcd& news) {
  const Eigen::MatrixXd added =
      dsp::weighted_sums(parts_along_axes(news.rowwise() - means_), rotation_).rowwise() - drift_;
  const Index kept = pose.rows() - news.rows();
  // The old pose has no mean, so the new one's is in what has come and gone.
  const Eigen::RowVectorXd mean =
      (added - pose.topRows(news.rows())).colwise().sum() / static_cast<double>(pose.rows());
  drift_ += mean;
  Eigen::MatrixXd slid(pose.rows(), pose.cols());
  for (Index k = 0; k < pose.cols(); ++k) {
    slid.col(k).head(kept) = pose.col(k).tail(kept).array() - mean[k];
    slid.col(k).tail(news.rows()) = added.col(k).array() - mean[k];
  }
  return slid;
}

dsp::ComplexSignal ChestAxes::leading_echo(const Eigen::MatrixXd& pose) const {
  Eigen::MatrixXd back(rotation_.cols(), 2);
  back << rotation_.row(0).transpose(), rotation_.row(axes_.cols()).transpose();
  const Eigen::MatrixXd parts = dsp::weighted_sums(pose, back);
  return dsp::ComplexSignal::NullaryExpr(
      pose.rows(), [&](Index row) { return std::complex(parts(row, 0), parts(row, 1)); });
}

}  // namespace vitals
