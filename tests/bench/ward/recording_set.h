#pragma once

#include <filesystem>
#include <fstream>
#include <string>

#include "tests/bench/ward/trial.h"

namespace vitals {

// A folder of recordings with their truth, and a manifest that gives `vitalsctl analyze` the
// options for each. Both functions throw Error when a file cannot be written.
class RecordingSetWriter {
 public:
  explicit RecordingSetWriter(std::filesystem::path folder);

  void add(const std::string& id, const Trial& trial);

 private:
  std::filesystem::path folder_;
  std::ofstream manifest_;
};

}  // namespace vitals
