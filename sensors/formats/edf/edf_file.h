#pragma once

#include <memory>

#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::edf {

// Throws Error.
std::shared_ptr<const channels::ChannelFile> open_file(const std::filesystem::path& path,
                                                       const WarningHandler& warn);

}  // namespace vitals::edf
