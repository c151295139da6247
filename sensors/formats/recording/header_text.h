#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

// The fields of headers that are written as text.
namespace vitals {

// Without the blanks and NULs that pad it.
inline std::string_view unpadded(std::string_view text) {
  constexpr std::string_view padding(" \t\r\n\0", 5);
  text = text.substr(0, text.find_last_not_of(padding) + 1);
  return text.substr(std::min(text.find_first_not_of(padding), text.size()));
}

// Removes what comes before the first of `marks`, and that mark, and returns the former.
inline std::string_view take_until(std::string_view& text, std::string_view marks) {
  const std::string_view taken = text.substr(0, text.find_first_of(marks));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

// Empty unless the whole field is one finite number.
template <class Number>
std::optional<Number> number_in(std::string_view field) {
  field = unpadded(field);
  if (field.starts_with('+')) field.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(field.begin(), field.end(), number);
  if (error != std::errc() || end != field.end() || !std::isfinite(number)) return std::nullopt;
  return number;
}

}  // namespace vitals
