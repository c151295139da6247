#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include "pipeline/core/frame.h"

namespace vitals::remote {

// A line for each row, after a line of headings whenever the columns change.
class FrameCsv {
 public:
  std::string lines(const Frame& frame);

 private:
  std::shared_ptr<const FrameFormat> format_;
  std::string headings_;
};

// Writes a new file, as CSV or EDF+ by its ending. Throws Error, and then leaves none.
void export_recording(const std::filesystem::path& recording, const std::filesystem::path& path);

// Into a file that exists. Throws Error unless the recording holds waveforms.
void write_edf(const std::filesystem::path& recording, const std::filesystem::path& path);

}  // namespace vitals::remote
