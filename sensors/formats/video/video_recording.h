#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"

// Video files, which vitals-camera turns into the mean colour of a face.
namespace vitals::video {

// Consumes nothing.
bool recognises(InputFile& file);

std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn);

}  // namespace vitals::video
