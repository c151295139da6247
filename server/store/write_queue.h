#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>

#include "server/core/clock.h"
#include "server/store/batch.h"

namespace vitals {

// Decides when to write, and holds announcements back until what they tell of is on disk. A disk
// that fails or hangs holds nothing back for long.
class WriteQueue {
 public:
  // Starts a write elsewhere. Its end is reported through on_written().
  using Writer = std::function<void(std::shared_ptr<const Batch>)>;
  // Is given all that is not yet stored, but for trends, before any of it is announced unstored.
  // The number is that of the write which will bring the last of it, counted from 1.
  using OverdueKeeper = std::function<void(std::shared_ptr<const Batch>, uint64_t write_number)>;

  // `problem` is that of a disk which has already failed.
  WriteQueue(Writer writer, OverdueKeeper keep_overdue, std::string problem, Moment now);

  // Add to it freely: it is written every few seconds.
  Batch& pending() { return pending_; }
  // Has all that is pending written without delay, and then runs `announce`.
  void once_stored(Moment now, std::function<void()> announce = {});
  // Starts what is due. Changes made between two calls are stored together or not at all.
  void advance(Moment now);
  void on_written(const std::string& problem);

  // Empty while the disk is well.
  std::string problem(Moment now) const;
  uint64_t last_stored_sequence() const { return last_stored_sequence_; }
  bool has_written() const { return writes_ended() > 0; }

 private:
  struct Waiter {
    uint64_t write_number;
    Moment since;
    std::function<void()> announce;
  };

  void hand_over_overdue();
  bool is_hung(Moment now) const;
  uint64_t writes_ended() const { return writes_started_ - (in_flight_ ? 1 : 0); }

  Writer writer_;
  OverdueKeeper keep_overdue_;
  std::string problem_;
  Batch pending_;
  bool urgent_ = true;
  bool has_unkept_ = false;  // something urgent is neither stored nor with the keeper
  std::shared_ptr<Batch> in_flight_;
  Moment last_start_;
  uint64_t writes_started_ = 0;
  uint64_t last_stored_sequence_ = 0;
  std::deque<Waiter> waiters_;
};

}  // namespace vitals
