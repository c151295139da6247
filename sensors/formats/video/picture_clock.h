#pragma once

#include <optional>

namespace vitals::video {

// Times a video's pictures by their stamps. The rate that it states is the last resort, since many
// cameras deliver fewer pictures than that.
class PictureClock {
 public:
  explicit PictureClock(double stated_hz) : step_s_(1 / stated_hz) {}

  // Since the first picture. `stamp_s` is 0 for one without a stamp, such as the last of a file.
  // Only a live picture has a time of arrival.
  double time_s(double stamp_s, std::optional<double> arrival_s) {
    constexpr double longest_gap_s = 60;
    if (last_stamp_s_) {
      const double stamped_s = stamp_s - *last_stamp_s_;
      if (stamped_s > 0 && stamped_s < longest_gap_s) {
        step_s_ = stamped_s;
      } else if (arrival_s && last_arrival_s_) {
        step_s_ = *arrival_s - *last_arrival_s_;
      }
      time_s_ += step_s_;
    }
    last_stamp_s_ = stamp_s > 0 || !last_stamp_s_ ? stamp_s : *last_stamp_s_ + step_s_;
    last_arrival_s_ = arrival_s;
    return time_s_;
  }

 private:
  double step_s_;
  double time_s_ = 0;
  std::optional<double> last_stamp_s_;
  std::optional<double> last_arrival_s_;
};

}  // namespace vitals::video
