#include "pipeline/stages/packets/rate_evidence.h"

#include <fmt/format.h>

namespace vitals {

Frame RateEvidence::as_frame() const {
  static const auto format = [] {
    std::vector<std::string> channels(rates);
    for (size_t i = 0; i < channels.size(); ++i) {
      channels[i] = fmt::format("{}_bpm", bpm(static_cast<double>(i)));
    }
    return channel_format(1, std::move(channels), "nat");
  }();
  Frame frame{time, format, {overall.begin(), overall.end()}};
  frame.values.resize(rates);
  return frame;
}

}  // namespace vitals
