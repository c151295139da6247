#pragma once

#include <algorithm>
#include <deque>

#include "pipeline/dsp/smoothing.h"

// For short histories of one value a second.
namespace vitals::dsp {

inline void push_recent(std::deque<double>& values, double value, size_t most) {
  values.push_back(value);
  if (values.size() > most) values.pop_front();
}

// `values` must not be empty.
inline double quantile_of(const std::deque<double>& values, double share) {
  Signal copy(std::ssize(values));
  std::ranges::copy(values, copy.data());
  return quantile(copy, share);
}

}  // namespace vitals::dsp
