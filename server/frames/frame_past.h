#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "pipeline/dsp/packed_rows.h"
#include "server/frames/frame_queue.h"

namespace vitals {

// A sensor's frames of the last minute, which evidence starts with.
class FramePast {
 public:
  // From now on, a radar's frames are held in a third of the memory, as dsp::PackedRows says. Their
  // origin then says that they are rounded.
  void set_rounding(bool rounds) { rounds_ = rounds; }

  void add(TappedFrame tapped);
  void clear();

  // Empty if there is no frame.
  std::optional<FrameTime> last_time() const { return last_time_; }
  // Oldest first.
  void for_each(const std::function<void(TappedFrame)>& take) const;

 private:
  struct Stamp {
    FrameTime time;
    WallTime received;
  };

  // Up to as many frames as can be packed together.
  struct Stretch {
    std::vector<TappedFrame> frames{};  // once they are packed, only the first, with no values
    std::optional<dsp::PackedRows> packed{};
    std::vector<Stamp> stamps{};  // of those that are packed
    FrameTime end{};
    size_t bytes = 0;  // before any packing
  };

  static void pack(Stretch& stretch);

  bool rounds_ = false;
  std::deque<Stretch> stretches_;
  std::optional<FrameTime> last_time_;
  size_t bytes_ = 0;
};

}  // namespace vitals
