#pragma once

#include <memory>

#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::channels {

// A channel of oxygen saturation at any rate, as a reading a second.
std::unique_ptr<Values> open_saturation(std::shared_ptr<const ChannelFile> file, size_t channel,
                                        WarningHandler warn);

}  // namespace vitals::channels
