#pragma once

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"
#include "sensors/formats/x4/record.h"

namespace vitals::novelda {

// What the values of `record` mean: from its header if it has one, else from the options, else
// from the values themselves. `warn` is told what was assumed.
FrameFormat format_of(const x4::Record& record, double rate_hz, const RecordingOptions& options,
                      const InputFile& file, const WarningHandler& warn);

// For frames that are known to be I/Q, and say nothing else.
FrameFormat iq_format(size_t bins, double rate_hz, const RecordingOptions& options,
                      const InputFile& file, const WarningHandler& warn);

}  // namespace vitals::novelda
