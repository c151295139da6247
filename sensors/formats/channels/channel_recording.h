#pragma once

#include <memory>

#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::channels {

// The signal that `options` or the labels choose.
std::unique_ptr<Recording> open_channels(std::shared_ptr<const ChannelFile> file,
                                         const RecordingOptions& options, WarningHandler warn);

}  // namespace vitals::channels
