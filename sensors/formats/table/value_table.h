#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/vital_table.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/shaped_table.h"

namespace vitals::table {

// A table of vitals that a device has already worked out, such as "t_s,spo2_percent". Its rows are
// readings as they stand, so it needs no graph.
class ValueTable {
 public:
  // Whether the header names a vital, and no signal.
  static bool recognises(const Shape& shape);

  // Throws Error unless it tells when each row was measured.
  ValueTable(ShapedTable table, const RecordingOptions& options, WarningHandler warn);

  // A reading for each row, timed from the first. Where rows are some seconds apart, each stands
  // for those seconds. Empty at the end.
  std::optional<Reading> next();
  // Warns of the flaws in the rows that were read. Call it once.
  void finish() const;

  std::optional<StartTime> start_time() const;
  std::string description() const;

 private:
  struct Source {
    const VitalDefinition* vital;
    size_t column;
    bool gave_value = false;
  };

  std::optional<Reading> read_row();
  std::optional<FrameTime> time_of(const Line& line);
  Vital value_of(const Source& source, const Line& line);

  ShapedTable table_;
  WarningHandler warn_;
  std::vector<Source> sources_;
  std::optional<size_t> time_column_;
  long double unit_s_ = 1;  // of that column, or else the time from one row to the next
  FrameTime value_life_{};  // the usual time from one row to the next
  std::optional<Reading> current_;
  FrameTime current_end_{};
  std::optional<Reading> following_;
  uint64_t rows_ = 0;
  long double last_s_ = 0;
  Cells cells_;
  Flaw unreadable_{"values that are not plain numbers, taken as missing"};
  Flaw impossible_{"values that are out of range, taken as missing"};
  Flaw untimed_{"rows without a readable time, left out"};
  Flaw misplaced_{"rows whose times go back, or leap by over a day, left out"};
};

}  // namespace vitals::table
