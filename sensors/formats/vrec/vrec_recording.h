#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::vrec {

// Also true of a file that ends inside the signature.
bool recognises(InputFile& file);

// Throws Error unless it holds raw frames.
std::unique_ptr<Recording> open_file(InputFile file, const RecordingOptions& options,
                                     WarningHandler warn);

}  // namespace vitals::vrec
