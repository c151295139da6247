#pragma once

#include <deque>
#include <optional>

#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/shape.h"

// A logger now and then stamps a row with 0, or garbles a stamp. Taken at its word, that would be a
// restart and a long gap.
namespace vitals::table {

// How many of a column's first times lie far from those that follow.
size_t leading_strays(const Column& column);

// Tells a stray stamp from a true jump of the clock: after a stray one, the times go on as before.
class StrayStamps {
 public:
  struct Verdict {
    std::optional<Stamp> stamp;
    bool is_stray = false;
  };

  // Rows are `period_s` apart, and a step of over `gap_s` is a jump.
  StrayStamps(double period_s, double gap_s, size_t leading)
      : period_s_(period_s), gap_s_(gap_s), leading_(leading) {}

  void add(std::optional<Stamp> stamp) { waiting_.push_back(stamp); }
  void finish() { has_ended_ = true; }
  // On the oldest row that was added. Empty until enough rows after it have been.
  std::optional<Verdict> take();

 private:
  std::optional<size_t> strays_at_front() const;

  double period_s_;
  double gap_s_;
  size_t leading_;
  std::deque<std::optional<Stamp>> waiting_;
  std::optional<Stamp> last_;  // that was sound
  size_t rows_since_last_ = 0;
  size_t strays_ = 0;  // rows at the front that are known to be
  bool has_ended_ = false;
};

}  // namespace vitals::table
