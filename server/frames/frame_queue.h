#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <optional>

#include "pipeline/core/error.h"
#include "sensors/formats/schema/frame_schema.h"
#include "server/core/clock.h"

namespace vitals {

struct TappedFrame {
  Frame frame{};
  std::shared_ptr<const v1::FrameOrigin> origin{};
  WallTime received{};

  size_t bytes() const { return sizeof(TappedFrame) + frame.values.size() * sizeof(float); }
};

// Carries frames from a sensor's strand to one reader on another thread. When it is full it drops
// the oldest, so the sensor never waits.
class FrameQueue {
 public:
  struct Options {
    std::string edge{};
    size_t decimation = 1;
    size_t capacity_bytes = 0;
    // If set, it starts with the frames of the recent past, and ends this long after the last.
    std::optional<FrameTime> around_now{};
    // Called on the sensor's strand, when there is something new to take.
    std::function<void()> wake = [] {};
  };

  struct Batch {
    std::vector<v1::Frame> frames{};
    uint64_t dropped = 0;
    bool ended = false;
    std::optional<Error> failure{};
  };

  explicit FrameQueue(Options options) : options_(std::move(options)) {}

  const Options& options() const { return options_; }
  void offer(TappedFrame tapped);
  void end(std::optional<Error> failure = {});
  // For the one reader.
  Batch take();

 private:
  bool decimate(Frame& frame);
  void wake(std::unique_lock<std::mutex>& lock);

  const Options options_;
  size_t rows_to_skip_ = 0;  // these three belong to the sensor's strand
  uint64_t skipped_lost_ = 0;
  bool skipped_restart_ = false;
  FrameEncoder encoder_;  // belongs to the reader

  std::mutex mutex_;
  std::deque<TappedFrame> frames_;
  size_t bytes_ = 0;
  Batch next_;
  bool woken_ = false;
};

}  // namespace vitals
