#include "pipeline/dsp/bandwidth.h"

#include <algorithm>

namespace vitals::dsp {

bool is_interpolated(const Signal& trace, double rate_hz) {
  constexpr Index most_seconds = 8;
  constexpr double straight_share = 0.1;  // of the sharpest bend
  constexpr double least_straight_s = 0.48;
  const Index second = samples_in(1, rate_hz) + 2;
  const Index seconds = std::min(trace.size() / second, most_seconds);
  Index curved = 0;
  for (Index k = 1; k <= seconds; ++k) {
    const Signal slope = differences(trace.segment(trace.size() - k * second, second));
    const Signal bend = differences(slope).abs();
    // A corner bends up to three samples, whereas the sharpest of beats bends more. And between
    // spikes there is noise, which is not small beside the slope.
    const auto is_straight = bend < straight_share * std::min(bend.maxCoeff(), slope.abs().mean());
    const Index size = bend.size() - 3;
    const bool has_curve = (bend.head(size)
                                .min(bend.segment(1, size))
                                .min(bend.segment(2, size))
                                .min(bend.tail(size)) > straight_share * bend.maxCoeff())
                               .any();
    const auto straight_s = static_cast<double>(is_straight.count()) / rate_hz;
    if (!has_curve && straight_s > least_straight_s) continue;
    if (4 * ++curved > seconds) return false;
  }
  return seconds > 0;
}

}  // namespace vitals::dsp
