#pragma once

#include "sensors/formats/recording/recording.h"

namespace vitals {

// Opens a file or a recording folder, telling its format by its content. Throws Error, naming the
// option that would help if there is one.
std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOptions& options, WarningHandler warn);

}  // namespace vitals
