#include "pipeline/stages/packets/rate_evidence.h"

#include <fmt/format.h>

namespace vitals {

const dsp::Signal& RateEvidence::rates_bpm() {
  static const dsp::Signal bpm =
      lowest_bpm * Eigen::pow(2.0, dsp::Signal::LinSpaced(rates, 0, rates - 1) / rates_per_octave);
  return bpm;
}

Frame RateEvidence::as_frame() const {
  static const auto format = [] {
    std::vector<std::string> channels;
    for (const double bpm : rates_bpm()) channels.push_back(fmt::format("{:.1f}_bpm", bpm));
    return channel_format(1, std::move(channels), "nat");
  }();
  Frame frame{time, format, {overall.begin(), overall.end()}};
  frame.values.resize(rates);
  return frame;
}

}  // namespace vitals
