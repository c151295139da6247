#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace vitals::analyze {

// A signal of any length in bounded memory: its extremes in slices of time that widen as it grows.
class Trace {
 public:
  struct Slice {
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();

    bool is_empty() const { return low > high; }
    Slice merged(const Slice& other) const {
      return {std::min(low, other.low), std::max(high, other.high)};
    }
  };

  explicit Trace(double slice_s) : slice_s_(slice_s) {}

  void add(double time_s, double value) {
    if (time_s < 0 || !std::isfinite(value)) return;
    while (time_s >= slice_s_ * most_slices) widen();
    const auto index = static_cast<size_t>(time_s / slice_s_);
    slices_.resize(std::max(slices_.size(), index + 1));
    slices_[index] = slices_[index].merged({value, value});
  }

  double slice_s() const { return slice_s_; }
  const std::vector<Slice>& slices() const { return slices_; }

  Slice extremes() const {
    Slice all;
    for (const Slice& slice : slices_) all = all.merged(slice);
    return all;
  }

 private:
  static constexpr double most_slices = 3000;

  void widen() {
    std::vector<Slice> wider((slices_.size() + 1) / 2);
    for (size_t i = 0; i < slices_.size(); ++i) wider[i / 2] = wider[i / 2].merged(slices_[i]);
    slices_ = std::move(wider);
    slice_s_ *= 2;
  }

  double slice_s_;
  std::vector<Slice> slices_;
};

}  // namespace vitals::analyze
