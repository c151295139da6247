#pragma once

#include <deque>
#include <span>

#include "sensors/formats/recording/recording.h"

namespace vitals::python {

// A recording whose samples are handed to it as they come. It has ended whenever it has none.
class FedRecording : public Recording {
 public:
  // `options` must have a kind and a rate. Throws Error.
  FedRecording(const RecordingOptions& options, size_t columns, bool is_complex);

  // Whole rows, in which a complex value is a pair. A row with NaN is a gap. Throws Error.
  void feed(std::span<const float> values, size_t columns, bool is_complex);
  bool has_frames() const { return !frames_.empty(); }

  std::optional<Frame> next() override;
  SensorKind kind() const override { return kind_; }
  std::string description() const override { return "a stream"; }
  double progress() const override { return 0; }
  FrameTime elapsed() const override { return time_of(std::max<uint64_t>(rows_, 1) - 1); }

 private:
  FrameTime time_of(uint64_t row) const {
    return from_seconds(static_cast<double>(row) / format_->rate_hz);
  }

  SensorKind kind_;
  size_t columns_;
  bool is_complex_;
  std::shared_ptr<const FrameFormat> format_;
  std::deque<Frame> frames_;
  uint64_t rows_ = 0;
  uint64_t lost_rows_ = 0;  // since the last good one
};

}  // namespace vitals::python
