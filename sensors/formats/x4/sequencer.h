#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "pipeline/core/frame.h"
#include "sensors/formats/x4/record.h"

namespace vitals::x4 {

// Turns records into frames. A record has no time stamp and no checksum, so time comes from its
// counter, and a record that cannot be a new measurement counts as lost.
class Sequencer {
 public:
  struct Limits {
    double longest_gap_s = 0;  // a larger step of the counter is a restart
    float largest_value = 0;
    size_t remembered_frames = 1;  // how far back a repeat is recognised
  };

  struct Counts {
    uint64_t missing = 0;   // skipped by the counter
    uint64_t repeated = 0;  // the counter or the values of an earlier record
    uint64_t unsound = 0;   // the wrong size, all zero, or values beyond the limit
    uint64_t restarts = 0;
  };

  explicit Sequencer(Limits limits) : limits_(limits) {}

  // Starts a run of records, the first of them at `start`.
  void begin(const FrameFormat& format, FrameTime start);
  std::optional<Frame> accept(const Record& record);

  // Of the latest record, sound or not.
  FrameTime time() const;
  // When the record after it is due.
  FrameTime next_time() const;
  const Counts& counts() const { return counts_; }

 private:
  bool advance_to(uint32_t counter);
  bool is_sound(const Record& record) const;
  bool is_new(const Record& record);

  Limits limits_;
  Counts counts_;
  std::shared_ptr<const FrameFormat> format_;
  FrameTime start_{};
  uint64_t index_ = 0;  // frame periods since start_
  std::optional<uint32_t> counter_;
  std::deque<size_t> recent_hashes_;
  uint64_t lost_ = 0;
  bool restarted_ = false;
};

// The inverse: the record that a module would send for `frame`.
Record record_of(const Frame& frame, uint32_t counter);

}  // namespace vitals::x4
