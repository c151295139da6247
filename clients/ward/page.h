#pragma once

#include <map>
#include <string_view>

#include "sensors/transport/http/message.h"

namespace vitals::ward {

using PageFiles = std::map<std::string_view, std::string_view>;

// The files of page/ by path, as embed.cmake has built them in.
const PageFiles& page_files();

// Throws Error if `path` is not one of them.
http::Response page_response(std::string_view path);

}  // namespace vitals::ward
