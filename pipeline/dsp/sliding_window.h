#pragma once

#include <algorithm>

#include "pipeline/core/memory_budget.h"
#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// The latest rows of a stream, in memory that does not grow and counts against the graph's budget.
template <class Scalar>
class SlidingWindow {
 public:
  using Rows = Eigen::Array<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  SlidingWindow() = default;
  // Throws Error when it is too large.
  SlidingWindow(Index capacity, Index width)
      : claim_(sizeof(Scalar) * static_cast<size_t>(rows_for(capacity) * width)),
        rows_(rows_for(capacity), width),
        capacity_(capacity) {}

  // The new last row, for the caller to fill.
  auto push() {
    if (end_ == rows_.rows()) move_to_front();
    size_ = std::min(size_ + 1, capacity_);
    return rows_.row(end_++);
  }

  // At most `capacity` rows.
  template <class Block>
  void append(const Block& block) {
    size_ = std::min(size_, capacity_ - block.rows());
    if (end_ + block.rows() > rows_.rows()) move_to_front();
    rows_.middleRows(end_, block.rows()) = block;
    end_ += block.rows();
    size_ += block.rows();
  }

  Index size() const { return size_; }
  bool full() const { return size_ == capacity_; }
  // False until it is given a capacity.
  bool allocated() const { return capacity_ > 0; }
  void clear() { size_ = 0; }

  // Up to `count` rows, oldest first.
  auto last(Index count) const {
    count = std::clamp<Index>(count, 0, size_);
    return rows_.middleRows(end_ - count, count);
  }
  auto all() const { return last(size_); }
  // ago(0) is the newest row.
  auto ago(Index rows) const { return rows_.row(end_ - 1 - rows); }

 private:
  // The spare eighth lets rows stay contiguous while being moved only now and then.
  static Index rows_for(Index capacity) { return capacity + capacity / 8 + 1; }

  void move_to_front() {
    std::copy_n(rows_.data() + (end_ - size_) * rows_.cols(), size_ * rows_.cols(), rows_.data());
    end_ = size_;
  }

  MemoryBudget::Claim claim_;
  Rows rows_;
  Index capacity_ = 0;
  Index end_ = 0;
  Index size_ = 0;
};

}  // namespace vitals::dsp
