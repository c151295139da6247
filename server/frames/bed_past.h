#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>

#include "pipeline/beds/bed.h"

namespace vitals {

// Evidence wants 60 s, and an alert is raised a little after the frame that caused it.
constexpr std::chrono::seconds evidence_span_before{62};

// The states that a bed went through while one of its sensors gave the frames that are still held.
// The bed must be watched.
class BedPast {
 public:
  // Call it just before the bed is given the sensor's reading of `time`.
  void add(FrameTime time, const Bed& bed);
  // A copy that ends with the bed as it is now, since a command can raise an alert by itself.
  BedPast until_now(const Bed& bed) const;

  // What a replay cannot work out from the frames: the bed as it was at the first of them, and as
  // each later command left it. The key is the frame time from which a snapshot holds. Empty if the
  // sensor never gave a reading.
  std::map<FrameTime, BedSnapshot> snapshots_from(FrameTime first_frame) const;

 private:
  struct Entry {
    FrameTime time;
    uint64_t command_count;
    std::string state;                        // serialised, which takes a fifth of the memory
    std::shared_ptr<const AlertRules> rules;  // shared until they change

    BedSnapshot snapshot() const;
  };

  std::deque<Entry> entries_;
};

}  // namespace vitals
