#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace vitals {

// The message for a name that is not among `known`. It suggests the near miss if there is one
// ("unknown key 'devise'; did you mean 'device'?") and otherwise lists the choices.
std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& known);

// The `known` list, taken from each of `items` by `name_of`.
template <class Items, class NameOf>
std::vector<std::string> names_of(const Items& items, NameOf name_of) {
  std::vector<std::string> names;
  names.reserve(std::size(items));
  for (const auto& item : items) names.emplace_back(std::invoke(name_of, item));
  return names;
}

}  // namespace vitals
