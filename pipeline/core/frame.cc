#include "pipeline/core/frame.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace vitals {

std::optional<size_t> FrameFormat::find_channel(std::string_view name) const {
  const auto found = std::ranges::find(channels, name);
  if (found == channels.end()) return std::nullopt;
  return static_cast<size_t>(found - channels.begin());
}

std::shared_ptr<const FrameFormat> channel_format(double rate_hz, std::vector<std::string> channels,
                                                  std::string unit) {
  const size_t width = channels.size();
  return std::make_shared<const FrameFormat>(FrameFormat{.rate_hz = rate_hz,
                                                         .width = width,
                                                         .unit = std::move(unit),
                                                         .channels = std::move(channels)});
}

Frame row_frame(FrameTime time, std::shared_ptr<const FrameFormat> format,
                std::initializer_list<std::optional<double>> values) {
  Frame frame{.time = time, .format = std::move(format)};
  for (const auto& value : values) {
    frame.values.push_back(
        static_cast<float>(value.value_or(std::numeric_limits<double>::quiet_NaN())));
  }
  return frame;
}

}  // namespace vitals
