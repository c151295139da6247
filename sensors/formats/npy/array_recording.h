#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::npy {

// Consumes nothing.
bool recognises(InputFile& file);

// As a radar's frames, or else as the columns of a table without a header.
std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn);

}  // namespace vitals::npy
