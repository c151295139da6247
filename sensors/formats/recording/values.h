#pragma once

#include <optional>
#include <string>

#include "pipeline/core/reading.h"
#include "sensors/formats/recording/start_time.h"

namespace vitals {

// Vitals that a device has already worked out. They are readings as they stand, and need no graph.
class Values {
 public:
  virtual ~Values() = default;
  // Timed from the start. Empty at the end. Throws Error.
  virtual std::optional<Reading> next() = 0;
  // Warns of the flaws in what was read. Call it once.
  virtual void finish() const = 0;
  virtual std::optional<StartTime> start_time() const = 0;
  virtual std::string description() const = 0;
};

}  // namespace vitals
