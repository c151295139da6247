#include "server/core/ids.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals {
namespace {

constexpr size_t longest_id = 63;
constexpr ptrdiff_t longest_name = 100;

bool is_alphanumeric(unsigned char letter) { return std::isalnum(letter) != 0; }

bool fits_in_id(unsigned char letter) {
  return is_alphanumeric(letter) || letter == '-' || letter == '_' || letter == '.';
}

bool starts_character(unsigned char byte) { return (byte & 0xC0) != 0x80; }

bool has_control_character(const std::string& text) {
  unsigned char previous = 0;
  for (const unsigned char byte : text) {
    if (byte < 0x20 || byte == 0x7F || (previous == 0xC2 && byte < 0xA0)) return true;
    previous = byte;
  }
  return false;
}

}  // namespace

void check_id(const std::string& id, const std::string& field) {
  if (id.empty()) throw invalid_argument("an id is required here, such as 'north-1'", field);
  if (id.size() <= longest_id && is_alphanumeric(id.front()) &&
      std::ranges::all_of(id, fits_in_id)) {
    return;
  }
  throw invalid_argument(
      fmt::format("'{}' cannot be an id; use up to {} of A-Z, a-z, 0-9, '-', '_' and '.', starting "
                  "with a letter or a digit",
                  printable(id), longest_id),
      field);
}

void check_name(const std::string& name, const std::string& field) {
  if (name.find_first_not_of(' ') != std::string::npos && !has_control_character(name) &&
      std::ranges::count_if(name, starts_character) <= longest_name) {
    return;
  }
  throw invalid_argument(
      fmt::format("give a name of 1 to {} characters, on one line", longest_name), field);
}

}  // namespace vitals
