#include "pipeline/stages/packets/results.h"

namespace vitals {

Frame Estimate::as_frame() const {
  static const auto format = channel_format(1, {"value", "confidence"});
  return row_frame(time, format, {vital.value, vital.confidence});
}

Frame Subject::as_frame() const {
  static const auto format =
      channel_format(1, {"occupied", "score_db", "threshold_db", "distance_m", "motion_level"});
  return row_frame(
      time, format,
      {occupied(), presence.score_db, presence.threshold_db, distance_m.value, motion_level});
}

Frame BreathState::as_frame() const {
  static const auto format = channel_format(1, {"apnea", "pause_s", "usual_depth", "depth_share"});
  return row_frame(time, format,
                   {std::optional<double>(breathing.apnea), breathing.pause_s,
                    breathing.usual_depth, breathing.depth_share});
}

Frame PulseNews::as_frame() const {
  static const auto format =
      channel_format(1, {"spo2_percent", "rmssd_ms", "sdnn_ms", "signal_quality"});
  return row_frame(time, format,
                   {detail.spo2_percent.value, detail.rmssd_ms.value, detail.sdnn_ms.value,
                    detail.signal_quality.value});
}

Wave Wave::second_before_last(const dsp::Signal& window, FrameTime end, double rate_hz) {
  using namespace std::chrono_literals;
  constexpr FrameTime rounding = 1us;
  const auto second = std::chrono::ceil<std::chrono::seconds>(end - rounding) - 1s;
  Waveform cut{.rate_hz = rate_hz};
  cut.samples.reserve(dsp::samples_in(1, rate_hz) + 1);
  const dsp::Index first = std::max<dsp::Index>(window.size() - dsp::samples_in(2, rate_hz) - 2, 0);
  for (dsp::Index i = first; i < window.size(); ++i) {
    const FrameTime time = end - from_seconds(static_cast<double>(window.size() - 1 - i) / rate_hz);
    if (time - rounding <= second - 1s) continue;
    if (time - rounding > second) break;
    if (cut.samples.empty()) cut.start = time;
    cut.samples.push_back(static_cast<float>(std::clamp(window[i], -1.0, 1.0)));
  }
  return {std::move(cut)};
}

Frame Wave::as_frame() const {
  return {waveform.start, channel_format(waveform.rate_hz, {"wave"}), waveform.samples};
}

}  // namespace vitals
