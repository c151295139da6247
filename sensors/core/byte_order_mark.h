#pragma once

#include <string_view>

namespace vitals {

// Windows programs put the mark before UTF-8, where it is no part of the text.
inline std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  return text.substr(text.starts_with(mark) ? mark.size() : 0);
}

}  // namespace vitals
