#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/graph/registry.h"

namespace vitals::even_clock_stage {
namespace {

class EvenClock final : public Stage {
  Input<Frame> frames_{this, "frames", "Rows at any times."};
  Output<Frame> even_{this, "frames", "One row a frame, evenly spaced."};
  Parameter<> min_rate_hz_{this, {"min_rate_hz", "Hz", 4.0, 4, 1000, "Slower input is refused."}};
  Parameter<> max_rate_hz_{
      this, {"max_rate_hz", "Hz", 32.0, 8, 1000, "Faster input is averaged down to below this."}};
  Parameter<bool> gathers_{this,
                           {"gathers", "", false, 0, 0,
                            "Whether the source's rows may wait for the next whole second. That is "
                            "quicker, and changes no reading."}};

  bool lets_frames_wait() const override { return gathers_(); }

  void prepare() override { require_below(min_rate_hz_, max_rate_hz_); }

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!format_) begin(frame);
      const size_t width = sum_.size();
      for (size_t row = 0; row * width < frame.values.size(); ++row)
        add(frame.time_of_row(row), &frame.values[row * width]);
    }
  }

  void restart() override { format_.reset(); }

  void begin(const Frame& frame) {
    FrameFormat format = *frame.format;
    if (format.rate_hz < min_rate_hz_()) {
      throw invalid_argument(
          fmt::format("{:g} samples a second are too few to follow a chest; use {:g} or more",
                      format.rate_hz, min_rate_hz_()));
    }
    input_rate_hz_ = format.rate_hz;
    group_ = static_cast<int64_t>(std::ceil(format.rate_hz / max_rate_hz_()));
    format.rate_hz /= static_cast<double>(group_);
    format_ = std::make_shared<const FrameFormat>(std::move(format));
    origin_ = frame.time;
    next_ = summed_ = 0;
    previous_at_ = -1;
    sum_ = previous_ = std::vector<float>(format_->row_size());
  }

  // Positions are counted in samples of the nominal rate.
  void add(FrameTime time, const float* row) {
    constexpr double rounding = 1e-3;
    const double at = to_seconds(time - origin_) * input_rate_hz_;
    while (static_cast<double>(next_) <= at + rounding) {
      const double lag = at - static_cast<double>(next_);
      const auto of_previous = static_cast<float>(lag < rounding ? 0 : lag / (at - previous_at_));
      for (size_t i = 0; i < sum_.size(); ++i) {
        sum_[i] += row[i] + of_previous * (previous_[i] - row[i]);
      }
      ++next_;
      if (++summed_ == group_) send_mean();
    }
    previous_[0] = row[0];  // most rows have one value, which is not worth a call
    std::copy_n(row + 1, previous_.size() - 1, previous_.begin() + 1);
    previous_at_ = at;
  }

  void send_mean() {
    Frame& mean = even_.send_reused();
    mean.time = origin_ + from_seconds(static_cast<double>(next_ - 1) / input_rate_hz_);
    mean.format = format_;
    mean.values.resize(sum_.size());
    for (size_t i = 0; i < sum_.size(); ++i) {
      mean.values[i] = std::exchange(sum_[i], 0) / static_cast<float>(group_);
    }
    summed_ = 0;
  }

  std::shared_ptr<const FrameFormat> format_;
  double input_rate_hz_ = 0;
  int64_t group_ = 1;
  FrameTime origin_{};
  int64_t next_ = 0;
  int64_t summed_ = 0;
  double previous_at_ = 0;
  std::vector<float> previous_;  // plain vectors, since most rows are too short for Eigen to pay
  std::vector<float> sum_;
};

const Registration<EvenClock> registration{
    "even_clock", "Puts lost and unevenly timed rows on an even grid, by linear interpolation."};

}  // namespace
}  // namespace vitals::even_clock_stage
