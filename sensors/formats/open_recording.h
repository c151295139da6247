#pragma once

#include <variant>

#include "sensors/formats/recording/recording.h"

namespace vitals {

// Opens a file or a recording folder, telling its format by its content. Throws Error, naming the
// option that would help if there is one.
std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOptions& options,
                                          const WarningHandler& warn);

// Likewise, but unless `options` names a kind, the file may also be a table of values, or give
// only its channel of SpO2.
std::variant<std::unique_ptr<Recording>, std::unique_ptr<Values>> open_recording_or_values(
    const std::filesystem::path& path, const RecordingOptions& options, WarningHandler warn);

}  // namespace vitals
