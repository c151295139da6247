#include "server/frames/frame_queue.h"

#include <utility>

#include <google/protobuf/timestamp.pb.h>

namespace vitals {

void FrameQueue::offer(TappedFrame tapped) {
  if (tapped.frame.values.empty() || !decimate(tapped.frame)) return;
  std::unique_lock lock(mutex_);
  if (next_.ended) return;
  bytes_ += tapped.bytes();
  frames_.push_back(std::move(tapped));
  while (bytes_ > options_.capacity_bytes && frames_.size() > 1) {
    const Frame& oldest = frames_.front().frame;
    frames_[1].frame.lost_before += oldest.lost_before + oldest.rows();
    frames_[1].frame.restarted |= oldest.restarted;
    bytes_ -= frames_.front().bytes();
    frames_.pop_front();
    ++next_.dropped;
  }
  wake(lock);
}

void FrameQueue::end(std::optional<Error> failure) {
  std::unique_lock lock(mutex_);
  if (std::exchange(next_.ended, true)) return;
  next_.failure = std::move(failure);
  wake(lock);
}

FrameQueue::Batch FrameQueue::take() {
  std::unique_lock lock(mutex_);
  Batch batch = next_;
  const std::deque<TappedFrame> taken = std::exchange(frames_, {});
  next_.dropped = bytes_ = 0;
  woken_ = false;
  lock.unlock();
  for (const TappedFrame& tapped : taken) {
    batch.frames.push_back(encoder_.encode(tapped.frame, tapped.origin));
    *batch.frames.back().mutable_receive_time() = to_message(tapped.received);
  }
  return batch;
}

// Returns whether any row is left.
bool FrameQueue::decimate(Frame& frame) {
  const size_t step = options_.decimation;
  if (step == 1) return true;
  skipped_lost_ += frame.lost_before;
  skipped_restart_ |= frame.restarted;
  const auto row_size = static_cast<ptrdiff_t>(frame.format->row_size());
  Frame kept{.time = frame.time_of_row(rows_to_skip_)};
  size_t row = rows_to_skip_;
  for (; row < frame.rows(); row += step) {
    const auto first = frame.values.begin() + static_cast<ptrdiff_t>(row) * row_size;
    kept.values.insert(kept.values.end(), first, first + row_size);
  }
  rows_to_skip_ = row - frame.rows();
  if (kept.values.empty()) return false;
  FrameFormat format = *frame.format;
  format.rate_hz /= static_cast<double>(step);
  format.chirp.reset();
  kept.format = std::make_shared<const FrameFormat>(std::move(format));
  kept.lost_before = (std::exchange(skipped_lost_, 0) + step - 1) / step;
  kept.restarted = std::exchange(skipped_restart_, false);
  frame = std::move(kept);
  return true;
}

void FrameQueue::wake(std::unique_lock<std::mutex>& lock) {
  if (std::exchange(woken_, true)) return;
  lock.unlock();
  options_.wake();
}

}  // namespace vitals
