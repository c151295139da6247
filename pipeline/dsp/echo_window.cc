#include "pipeline/dsp/echo_window.h"

#include <algorithm>

namespace vitals::dsp {

EchoWindow::EchoWindow(Index capacity, Index bins, PackedRows::Precision precision)
    : claim_(sizeof(Rows::Scalar) * static_cast<size_t>((capacity + 2 * block_rows) * bins)),
      precision_(precision),
      capacity_(capacity),
      newest_(block_rows, bins) {}

void EchoWindow::push(const ComplexSignal& echoes) {
  newest_.row(newest_count_++) = echoes.cast<Rows::Scalar>();
  size_ = std::min(size_ + 1, capacity_);
  if (newest_count_ < block_rows) return;
  if (std::ssize(blocks_) * block_rows >= capacity_) blocks_.erase(blocks_.begin());
  blocks_.emplace_back(
      std::span(reinterpret_cast<const float*>(newest_.data()), 2 * newest_.size()), precision_);
  newest_count_ = 0;
}

void EchoWindow::clear() {
  blocks_.clear();
  size_ = newest_count_ = 0;
}

Eigen::MatrixXcd EchoWindow::last(Index rows, Index first_bin, Index count) const {
  Eigen::MatrixXcd echoes(std::clamp<Index>(rows, 0, size_), count);
  if (echoes.rows() == 0) return echoes;
  const Index unpacked = std::min(echoes.rows(), newest_count_);
  echoes.bottomRows(unpacked) = newest_.block(newest_count_ - unpacked, first_bin, unpacked, count)
                                    .cast<std::complex<double>>();
  constexpr auto tile_bins = static_cast<Index>(PackedRows::tile_width / 2);
  PackedRows::Tile tile{};
  const Eigen::Map<const Eigen::Matrix<Rows::Scalar, block_rows, tile_bins, Eigen::RowMajor>> bins(
      reinterpret_cast<const Rows::Scalar*>(tile.data()));
  auto block = blocks_.rbegin();
  for (Index end = echoes.rows() - unpacked; end > 0; end -= block_rows, ++block) {
    const Index taken = std::min(end, block_rows);
    for (Index bin = 0; bin < count; ++bin) {
      if (bin % tile_bins == 0) block->unpack(2 * (first_bin + bin), tile);
      echoes.col(bin).segment(end - taken, taken) =
          bins.col(bin % tile_bins).tail(taken).cast<std::complex<double>>();
    }
  }
  return echoes;
}

}  // namespace vitals::dsp
