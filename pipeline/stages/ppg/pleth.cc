#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

Pleth Pleth::latest(double seconds) const {
  const dsp::Index count = std::min(samples.size(), dsp::samples_in(seconds, rate_hz));
  return {time, rate_hz, status, samples.tail(count), spo2_percent, probe, is_flat};
}

Frame Pleth::as_frame() const {
  const dsp::Index news = std::min(samples.size(), dsp::samples_in(1, rate_hz));
  return {time_of(static_cast<double>(samples.size() - news)),
          channel_format(rate_hz, {"pleth"}),
          {samples.end() - news, samples.end()}};
}

Frame Jumps::as_frame() const {
  static const auto format = channel_format(1, {"jumps"});
  return row_frame(time, format, {static_cast<double>(all.size())});
}

Frame Beats::as_frame() const {
  static const auto format =
      channel_format(1, {"new_beats", "rate_bpm", "sound_share", "quality", "confidence"});
  return row_frame(
      time, format,
      {static_cast<double>(news.size()), rate.value, sound_share, quality, rate.confidence});
}

}  // namespace vitals
