#pragma once

#include <memory>
#include <vector>

#include "sensors/formats/wfdb/header.h"

namespace vitals::wfdb {

// The samples of one signal, from a file that may interleave it with others.
class SignalFile {
 public:
  virtual ~SignalFile() = default;
  // How many whole frames the file holds.
  virtual uint64_t frames() const = 0;
  // The digital values in the next `count` frames, which it must hold. An invalid one is NaN.
  virtual std::vector<double> read(uint64_t count) = 0;
};

// Throws Error, as does a failed read.
std::unique_ptr<SignalFile> open_signal_file(const Header& header, size_t signal);

}  // namespace vitals::wfdb
