#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/recording/input_file.h"

namespace vitals::novelda {

// What xethru_recording_meta.dat tells about the data files beside it.
struct MetaFile {
  // From the times at which the radar frames reached the host. Empty if there are too few.
  std::optional<double> rate_hz{};
  // Empty if the recording was never closed.
  std::vector<std::string> file_names{};
};

bool is_meta_file(InputFile& file);

// Reads as much as is there. The format is undocumented, and was worked out from real files.
MetaFile read_meta_file(InputFile file);

}  // namespace vitals::novelda
