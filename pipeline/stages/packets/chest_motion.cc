#include "pipeline/stages/packets/chest_motion.h"

#include <algorithm>

namespace vitals {

dsp::Index ChestMotion::samples_in_latest(double seconds, FrameTime start) const {
  seconds = std::min(seconds, to_seconds(time - start));
  return std::clamp<dsp::Index>(dsp::samples_in(seconds, rate_hz), 0, displacement.size());
}

ChestMotion ChestMotion::latest(double seconds, FrameTime start) const {
  const dsp::Index count = samples_in_latest(seconds, start);
  ChestMotion part{
      time,         rate_hz,  displacement.tail(count), Eigen::MatrixXd(count, pose.cols()), noise,
      least_breath, is_frozen};
  // The library's copy is several times as quick as Eigen's, which is built without AVX2.
  for (dsp::Index k = 0; k < pose.cols(); ++k)
    std::copy_n(pose.col(k).tail(count).data(), count, part.pose.col(k).data());
  return part;
}

Frame ChestMotion::as_frame() const {
  const ChestMotion news = latest(1);
  return {news.time_of(0),
          channel_format(rate_hz, {"displacement"}),
          {news.displacement.begin(), news.displacement.end()}};
}

}  // namespace vitals
