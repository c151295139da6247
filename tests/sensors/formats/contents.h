#pragma once

#include <string>
#include <vector>

#include "sensors/formats/open_recording.h"

namespace vitals::test {

// All that a recording gives.
struct Contents {
  std::vector<Frame> frames;
  std::string warnings;  // a line each
  std::string description;

  explicit Contents(const std::filesystem::path& path, const RecordingOptions& options = {}) {
    const auto recording =
        open_recording(path, options, [this](const std::string& text) { warnings += text + '\n'; });
    while (auto frame = recording->next()) frames.push_back(std::move(*frame));
    description = recording->description();
  }

  const FrameFormat& format() const { return *frames.at(0).format; }

  std::vector<float> values() const {
    std::vector<float> all;
    for (const Frame& frame : frames)
      all.insert(all.end(), frame.values.begin(), frame.values.end());
    return all;
  }

  std::vector<double> times_s() const {
    std::vector<double> all;
    for (const Frame& frame : frames) {
      for (size_t row = 0; row < frame.rows(); ++row)
        all.push_back(to_seconds(frame.time_of_row(row)));
    }
    return all;
  }
};

}  // namespace vitals::test
