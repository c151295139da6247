#pragma once

#include <string>
#include <string_view>

namespace vitals {

// Text from a file or a device, made fit for a message: control characters and broken UTF-8 become
// '?', and what is longer than `limit` bytes is cut short.
std::string printable(std::string_view text, size_t limit = 60);

}  // namespace vitals
