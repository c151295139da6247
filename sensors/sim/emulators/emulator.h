#pragma once

#include <filesystem>

#include "sensors/sim/emulators/faults.h"

namespace vitals::sim {

// A make-believe device. Use it only on its executor.
class Emulator {
 public:
  virtual ~Emulator() = default;

  // Where its host finds it. Empty while it is unplugged.
  virtual std::filesystem::path path() const = 0;
  virtual void inject(Fault fault) = 0;
  // Ends a fault that lasts.
  virtual void clear(Fault fault) = 0;
};

}  // namespace vitals::sim
