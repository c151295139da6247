#pragma once

#include "pipeline/core/frame.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// A complex value for each distance.
struct RangeProfile {
  static constexpr std::string_view type_name = "range_profile";

  FrameTime time{};
  double rate_hz = 0;
  RangeAxis axis{};
  dsp::ComplexSignal bins{};
  double resolution_m = 0;  // from the top of an echo to its first null

  Frame as_frame() const {
    Frame frame{time, std::make_shared<const FrameFormat>(
                          FrameFormat{.rate_hz = rate_hz,
                                      .width = static_cast<size_t>(bins.size()),
                                      .is_complex = true,
                                      .range = axis})};
    for (const std::complex<double>& bin : bins) {
      frame.values.push_back(static_cast<float>(bin.real()));
      frame.values.push_back(static_cast<float>(bin.imag()));
    }
    return frame;
  }
};

}  // namespace vitals
