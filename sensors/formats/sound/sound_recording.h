#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"

// WAV, FLAC and AIFF files: what a sonar heard, or a Doppler radar through a line input.
namespace vitals::sound {

// Consumes nothing.
bool recognises(InputFile& file);

std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn);

}  // namespace vitals::sound
