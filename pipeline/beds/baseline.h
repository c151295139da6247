#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pipeline/core/moment.h"
#include "pipeline/core/vital_table.h"

namespace vitals {

// One vital's last hours, as the means of periods of ten minutes.
struct VitalBaseline {
  struct Period {
    Span end{};
    double mean = 0;
    bool operator==(const Period&) const = default;
  };
  struct Change {
    double before = 0;  // the median of the earlier hours
    double now = 0;     // of the last two periods, the one that is nearer to it
  };

  std::vector<Period> periods{};  // oldest first, and without those that had few values
  Span period_start{};
  double sum = 0;
  uint32_t count = 0;
  std::optional<double> earlier_median{};  // follows from the others, and so is not stored

  // Call it once a second, in the bed's data time.
  void add(Span now, std::optional<double> value);
  // For whoever sets `periods` or `period_start` other than through add().
  void update_earlier_median();
  // Empty until there is enough of both to compare.
  std::optional<Change> change(Span now) const;
  bool operator==(const VitalBaseline&) const = default;
};

}  // namespace vitals
