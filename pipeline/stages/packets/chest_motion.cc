#include "pipeline/stages/packets/chest_motion.h"

#include <algorithm>

namespace vitals {

ChestMotion ChestMotion::latest(double seconds, FrameTime start) const {
  seconds = std::min(seconds, to_seconds(time - start));
  const auto count =
      std::clamp<dsp::Index>(dsp::samples_in(seconds, rate_hz), 0, displacement.size());
  return {time,         rate_hz,  displacement.tail(count), pose.bottomRows(count), noise,
          least_breath, is_frozen};
}

Frame ChestMotion::as_frame() const {
  const ChestMotion news = latest(1);
  return {news.time_of(0),
          channel_format(rate_hz, {"displacement"}),
          {news.displacement.begin(), news.displacement.end()}};
}

}  // namespace vitals
