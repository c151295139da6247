#pragma once

#include <memory>

#include "sensors/formats/channels/channel_file.h"

namespace vitals::wfdb {

// The header of the record that `path` stands for, if it does: the header itself, a file of samples
// that a header beside it names, or the record's name.
std::optional<std::filesystem::path> find_header(const std::filesystem::path& path);

// The files that a header names, and those that its segments name. Empty if it cannot be read.
std::vector<std::filesystem::path> parts_of(const std::filesystem::path& header);

// Throws Error.
std::shared_ptr<const channels::ChannelFile> open_record(const std::filesystem::path& header);

}  // namespace vitals::wfdb
