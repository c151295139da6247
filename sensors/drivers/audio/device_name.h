#pragma once

#include <string>

namespace vitals::audio {

// `device`, or "default". Throws Error for `field` unless it is a plain name.
std::string checked_device(const std::string& device, const std::string& field);

}  // namespace vitals::audio
