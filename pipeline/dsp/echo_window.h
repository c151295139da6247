#pragma once

#include <vector>

#include "pipeline/core/memory_budget.h"
#include "pipeline/dsp/packed_rows.h"
#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// The latest rows of complex echoes, in single precision or rounded further as PackedRows says. Its
// memory does not grow, and counts against the graph's budget.
class EchoWindow {
 public:
  EchoWindow() = default;
  // Throws Error when it is too large.
  EchoWindow(Index capacity, Index bins, PackedRows::Precision precision);

  void push(const ComplexSignal& echoes);
  void clear();

  // False until it is given a capacity.
  bool allocated() const { return capacity_ > 0; }
  Index size() const { return size_; }
  Index capacity() const { return capacity_; }
  Index bins() const { return newest_.cols(); }
  // Up to `rows` rows of `count` bins, oldest first.
  Eigen::MatrixXcd last(Index rows, Index first_bin, Index count) const;

 private:
  using Rows = Eigen::Matrix<std::complex<float>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  static constexpr auto block_rows = static_cast<Index>(PackedRows::rows);

  MemoryBudget::Claim claim_;
  PackedRows::Precision precision_{};
  Index capacity_ = 0;
  Index size_ = 0;
  std::vector<PackedRows> blocks_;  // oldest first
  Rows newest_;                     // the rows that do not fill a block yet
  Index newest_count_ = 0;
};

}  // namespace vitals::dsp
