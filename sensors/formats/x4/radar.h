#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "pipeline/core/frame.h"

// The X4 chip, and the host protocol of the XEP firmware in front of it.
namespace vitals::x4 {

// Samples of the radio wave itself, or down-converted to an eighth as many complex bins.
enum class Layout { rf, iq };

constexpr std::string_view to_string(Layout layout) { return layout == Layout::iq ? "I/Q" : "RF"; }

inline constexpr double low_carrier_hz = 7.29e9;
inline constexpr double high_carrier_hz = 8.748e9;
inline constexpr double rf_sample_rate_hz = 23.328e9;
inline constexpr double board_offset_m = 0.18;
inline constexpr uint32_t boot_baud = 115200;

constexpr size_t most_bins(Layout layout) { return layout == Layout::iq ? 188 : 1536; }

// The firmware takes the speed of light as 3e8 m/s.
constexpr double bin_length_m(Layout layout) {
  return 1.5e8 / rf_sample_rate_hz * (layout == Layout::iq ? 8 : 1);
}

struct FrameArea {
  double start_m = 0;
  double end_m = 0;
  size_t bins = 0;
};

// What the module makes of a requested area: it widens it to whole bins and clips it.
FrameArea granted_area(Layout layout, double start_m, double end_m,
                       double offset_m = board_offset_m);

// The rate at which the module's timer really runs when it is set to `fps`.
double true_frame_rate_hz(double fps);

FrameFormat frame_format(Layout layout, size_t bins, double start_m, double rate_hz,
                         double carrier_hz);

inline Layout layout_of(const FrameFormat& format) {
  return format.is_complex ? Layout::iq : Layout::rf;
}

// The decimal number that `value` stands for: 17.052, where a cast gives 17.0520000458. A setting
// that has been through the module then equals the same setting typed by a person.
double as_decimal(float value);

}  // namespace vitals::x4
