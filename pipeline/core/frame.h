#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/core/time.h"

namespace vitals {

struct RangeAxis {
  double start_m = 0;  // distance of the first bin
  double step_m = 0;

  double distance_m(double bin) const { return start_m + bin * step_m; }
  bool operator==(const RangeAxis&) const = default;
};

// What a sonar plays: a linear sweep that starts at phase zero, then silence until the next.
struct Chirp {
  double start_hz = 18'000;
  double end_hz = 21'000;
  size_t samples = 960;
  size_t period_samples = 4800;

  bool operator==(const Chirp&) const = default;
};

// Channels that a frame may have after its signal, to pass on what the device itself knows.
inline constexpr std::string_view spo2_channel = "spo2";            // percent; 0 while unknown
inline constexpr std::string_view probe_off_channel = "probe_off";  // 1 while off the skin
inline constexpr std::string_view face_channel = "face";            // 0 while none is in view

// What a frame's numbers mean. Frames share one format until a setting changes.
struct FrameFormat {
  double rate_hz = 0;       // nominal rows a second
  size_t width = 1;         // range bins or channels in a row
  bool is_complex = false;  // each of them is a pair: real, then imaginary
  std::optional<RangeAxis> range{};
  double carrier_hz = 0;                // 0 where there is no carrier
  std::string unit{};                   // empty where the values have none
  std::vector<std::string> channels{};  // a name for each column, unless they are range bins

  std::optional<Chirp> chirp{};  // of a sonar, whose frames are sound

  std::optional<size_t> find_channel(std::string_view name) const;
  size_t row_size() const { return is_complex ? 2 * width : width; }
  bool operator==(const FrameFormat&) const = default;
};

// What a source delivers, and what a tap on any edge of a graph shows. A radar frame is one row; a
// sampled signal may come as a block of rows, evenly spaced at the format's rate.
struct Frame {
  static constexpr std::string_view type_name = "frame";

  FrameTime time{};  // of the first row
  std::shared_ptr<const FrameFormat> format{};
  std::vector<float> values{};
  uint64_t lost_before = 0;  // rows known to be missing just before this frame
  bool restarted = false;    // the device was set up anew: nothing ties this frame to the last

  size_t rows() const { return values.size() / format->row_size(); }
  FrameTime time_of_row(size_t row) const {
    return row == 0 ? time : time + from_seconds(static_cast<double>(row) / format->rate_hz);
  }
  Frame as_frame() const { return *this; }
};

std::shared_ptr<const FrameFormat> channel_format(double rate_hz, std::vector<std::string> channels,
                                                  std::string unit = {});

// A frame of one row, in which a missing value is NaN.
Frame row_frame(FrameTime time, std::shared_ptr<const FrameFormat> format,
                std::initializer_list<std::optional<double>> values);

}  // namespace vitals
