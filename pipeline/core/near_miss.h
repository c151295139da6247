#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vitals {

// The message for a name that is not among `known`. It suggests the near miss if there is one
// ("unknown key 'devise'; did you mean 'device'?") and otherwise lists the choices.
std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& known);

}  // namespace vitals
