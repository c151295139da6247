#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "sensors/core/frame_reader.h"

namespace vitals {

// Opens its frames again whenever they end. Time goes on, and each new round is marked a restart.
class LoopedReader : public FrameReader {
 public:
  using Opener = std::function<std::unique_ptr<FrameReader>()>;

  LoopedReader(std::unique_ptr<FrameReader> first, Opener open)
      : reader_(std::move(first)), open_(std::move(open)) {}

  std::optional<Frame> next() override {
    auto frame = reader_->next();
    if (!frame) {
      reader_ = open_();
      frame = reader_->next();
      if (!frame) return std::nullopt;
      round_start_ = end_;
      frame->restarted = true;
    }
    frame->time += round_start_;
    end_ = frame->time_of_row(frame->rows());
    return frame;
  }

 private:
  std::unique_ptr<FrameReader> reader_;
  Opener open_;
  FrameTime round_start_{};
  FrameTime end_{};
};

}  // namespace vitals
