#pragma once

#include <optional>
#include <vector>

#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/table/columns.h"

// Which channels are meant, told from the options and from the labels that are in common use.
namespace vitals::channels {

struct Choice {
  const table::Signal* signal = nullptr;
  table::Selection selection{};
};

// Throws Error, listing the channels, unless one choice is clear.
Choice choose_channels(const Description& file, const RecordingOptions& options);

// The first channel of oxygen saturation.
std::optional<size_t> find_saturation(const Description& file);

// The channel of saturation, if the options ask for it or the file offers no one signal beside it.
std::optional<size_t> saturation_alone(const Description& file, const RecordingOptions& options);

// Such as "channel 2 ('Thor')".
std::string label_of(const Description& file, size_t channel);

}  // namespace vitals::channels
