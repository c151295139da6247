#include "sensors/formats/x4/radar.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace vitals::x4 {

FrameArea granted_area(Layout layout, double start_m, double end_m, double offset_m) {
  // The chip starts sampling at a whole number of these from the offset.
  constexpr double coarse_step_m = 96 * bin_length_m(Layout::rf);
  constexpr double slack_bins = 1e-4;
  const double bin_m = bin_length_m(layout);
  const auto most = static_cast<double>(most_bins(layout));

  end_m = std::min(end_m, start_m + most * bin_m);
  const double origin_m =
      offset_m + coarse_step_m * std::max(-1.0, std::floor((start_m - offset_m) / coarse_step_m));
  start_m = std::max(start_m, origin_m);
  end_m = std::max(start_m, std::min(end_m, origin_m + (most - 1) * bin_m));
  const double first = std::floor((start_m - origin_m) / bin_m + slack_bins);
  const double last = std::ceil((end_m - origin_m) / bin_m - slack_bins);
  return {.start_m = origin_m + first * bin_m,
          .end_m = origin_m + last * bin_m,
          .bins = static_cast<size_t>(last - first) + (layout == Layout::iq ? 1 : 0)};
}

double true_frame_rate_hz(double fps) {
  constexpr std::array calibrated{1.0041,  2.0080,  3.0120,  4.0152,  5.0185,  6.0240,  7.0274,
                                  8.0272,  9.0307,  10.0321, 11.0353, 12.0409, 13.0417, 14.0449,
                                  15.0556, 16.0417, 17.0494, 18.0613, 19.0552, 20.0441, 21.0526,
                                  22.0705, 23.0853, 24.0817, 25.0426, 26.0833, 27.0676, 28.0505,
                                  29.1075, 30.0661, 31.0900, 32.0833, 33.0332, 34.0410};
  if (!(fps > 1.2e-7)) return 0;
  const double whole = std::max(1.0, std::floor(fps));
  return whole <= calibrated.size() ? calibrated.at(static_cast<size_t>(whole) - 1) : whole;
}

FrameFormat frame_format(Layout layout, size_t bins, double start_m, double rate_hz,
                         double carrier_hz) {
  return {.rate_hz = rate_hz,
          .width = bins,
          .is_complex = layout == Layout::iq,
          .range = RangeAxis{.start_m = start_m, .step_m = bin_length_m(layout)},
          .carrier_hz = carrier_hz};
}

double as_decimal(float value) {
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific).ptr;
  double decimal = value;
  std::from_chars(text.begin(), end, decimal);
  return decimal;
}

}  // namespace vitals::x4
