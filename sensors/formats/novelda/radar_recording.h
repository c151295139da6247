#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"

// Recordings of X4 radars, as Novelda's tools write them.
namespace vitals::novelda {

// Consumes nothing.
bool recognises(InputFile& file);

// A meta file stands for its whole folder.
std::unique_ptr<Recording> open_file(InputFile file, const RecordingOptions& options,
                                     WarningHandler warn);
std::unique_ptr<Recording> open_folder(const std::filesystem::path& path,
                                       const RecordingOptions& options, WarningHandler warn);

}  // namespace vitals::novelda
