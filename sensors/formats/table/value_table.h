#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/vital_table.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/shaped_table.h"
#include "sensors/formats/table/stray_stamps.h"

namespace vitals::table {

// A value stands until the next is due, if that is no later than this.
inline constexpr double longest_value_life_s = 10;

// Devices write 0, 127 or 255 for no value. A saturation of 0.97 is a ratio, not a percentage.
inline bool can_be_true(const VitalDefinition& vital, double value) {
  return value > vital.possible.low + 1 && value <= vital.possible.high;
}

// Whether its name is that of the vital, with or without the unit.
bool holds(const Column& column, const VitalDefinition& vital);

// A table of values, such as "t_s,spo2_percent".
class ValueTable : public Values {
 public:
  // Whether the header names a vital, and no signal.
  static bool recognises(const Shape& shape);

  // Throws Error unless it tells when each row was measured.
  ValueTable(ShapedTable table, const RecordingOptions& options, WarningHandler warn);

  // A reading for each row, timed from the first. Where rows are some seconds apart, each stands
  // for those seconds. Empty at the end.
  std::optional<Reading> next() override;
  void finish() const override;

  std::optional<StartTime> start_time() const override { return start_time_; }
  std::string description() const override;

 private:
  struct Source {
    const VitalDefinition* vital;
    size_t column;
    bool gave_value = false;
  };

  std::optional<Reading> read_row();
  std::optional<StrayStamps::Verdict> judge_next_line();
  std::optional<FrameTime> time_of(const StrayStamps::Verdict& verdict, const Line& line);
  Vital value_of(const Source& source, const Line& line);

  ShapedTable table_;
  WarningHandler warn_;
  std::vector<Source> sources_;
  std::optional<size_t> time_column_;
  long double unit_s_ = 1;  // of that column, or else the time from one row to the next
  std::optional<StartTime> start_time_;
  StrayStamps strays_{0, 0, 0};
  std::deque<Line> unjudged_;  // the lines whose stamps it has
  FrameTime value_life_{};     // the usual time from one row to the next
  std::optional<Reading> current_;
  FrameTime current_end_{};
  std::optional<Reading> following_;
  uint64_t rows_ = 0;
  long double last_s_ = 0;
  Cells cells_;
  Flaw unreadable_{"values that are not plain numbers, taken as missing"};
  Flaw impossible_{"values that are out of range, taken as missing"};
  Flaw untimed_{"rows without a readable time, left out"};
  Flaw misplaced_{"rows whose times go back, stray, or leap by over a day, left out"};
};

}  // namespace vitals::table
