#include "pipeline/stages/packets/echoes.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {

BinSpan bins_around(const RangeAxis& axis, dsp::Index bins, double distance_m, double before_m,
                    double behind_m) {
  if (axis.step_m == 0) return {0, bins};
  const auto bin_at = [&](double metres) {
    return std::clamp<dsp::Index>(std::lround((metres - axis.start_m) / axis.step_m), 0, bins - 1);
  };
  const dsp::Index first = bin_at(distance_m - before_m);
  return {first, bin_at(distance_m + behind_m) - first + 1};
}

double lower_quartile(const dsp::Signal& power) {
  const auto excluded =
      static_cast<double>((power == 0).count()) / static_cast<double>(power.size());
  return dsp::quantile(power, std::lerp(excluded, 1, 0.25));
}

Frame EchoProfile::as_frame() const {
  const FrameFormat format{.rate_hz = rate_hz,
                           .width = static_cast<size_t>(bins.size()),
                           .is_complex = true,
                           .range = axis};
  Frame frame{time, std::make_shared<const FrameFormat>(format)};
  for (const auto& bin : bins) {
    frame.values.insert(frame.values.end(),
                        {static_cast<float>(bin.real()), static_cast<float>(bin.imag())});
  }
  return frame;
}

// Everything that stirs, in decibels over the noise: the picture by which to aim a sensor.
Frame RangeActivity::as_frame() const {
  const FrameFormat format{.rate_hz = 1 / period_s,
                           .width = static_cast<size_t>(echo.size()),
                           .range = axis,
                           .unit = "dB"};
  const Eigen::ArrayXf level_db =
      (10 * ((sway + movement) / sway_noise).max(1).log10()).cast<float>();
  return {time, std::make_shared<const FrameFormat>(format), {level_db.begin(), level_db.end()}};
}

Frame Walk::as_frame() const {
  static const auto format =
      channel_format(1 / RangeActivity::period_s, {"from_m", "at_m", "ended"});
  return row_frame(time, format, {from_m, at_m, ended});
}

}  // namespace vitals
