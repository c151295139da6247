#include "pipeline/stages/breathing/long_trace.h"

#include <algorithm>
#include <numeric>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

constexpr double long_trace_hz = 2;
constexpr size_t long_trace_steps = 260;

}  // namespace

void LongTrace::add(const ChestMotion& motion) {
  constexpr double longest_slide_s = 2.5;  // a window that starts later than this has been cut
  constexpr double smoothing_s = 0.3;      // so that a heartbeat does not fold down to a slow wave
  const double start_s = to_seconds(motion.time_of(0));
  const auto first = static_cast<int64_t>(std::ceil(start_s * long_trace_hz));
  const auto last = static_cast<int64_t>(std::floor(to_seconds(motion.time) * long_trace_hz));
  const int64_t kept = std::ssize(steps_) - (last_sample_ - first);
  const bool joins = start_s - window_start_s_ < longest_slide_s && first <= last_sample_;
  steps_.resize(joins && last > first ? std::max<int64_t>(kept, 0) : 0);
  window_start_s_ = start_s;
  last_sample_ = last;

  const dsp::Signal level = dsp::smooth(motion.displacement, smoothing_s * motion.rate_hz);
  const auto level_at = [&](int64_t sample) {
    const double time_s = static_cast<double>(sample) / long_trace_hz;
    return dsp::interpolate(level, (time_s - start_s) * motion.rate_hz);
  };
  const auto older = std::ssize(steps_);
  for (int64_t sample = first; sample < last; ++sample) {
    steps_.push_back(level_at(sample + 1) - level_at(sample));
  }
  // What dwarfs all of a window was no breath, and would make the real ones look like a ripple.
  constexpr double dwarfs = 30;
  const auto largest = [](const auto& from, const auto& to) {
    return std::accumulate(from, to, 0.0,
                           [](double most, double step) { return std::max(most, std::abs(step)); });
  };
  const auto window = steps_.begin() + older;
  if (largest(steps_.begin(), window) > dwarfs * largest(window, steps_.end()))
    steps_.erase(steps_.begin(), window);
  while (steps_.size() > long_trace_steps) steps_.pop_front();
}

ChestMotion LongTrace::motion() const {
  ChestMotion motion{.time = from_seconds(static_cast<double>(last_sample_) / long_trace_hz),
                     .rate_hz = long_trace_hz,
                     .displacement = dsp::Signal(std::ssize(steps_))};
  std::partial_sum(steps_.begin(), steps_.end(), motion.displacement.begin());
  motion.pose = motion.displacement;
  return motion;
}

}  // namespace vitals
