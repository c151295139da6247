#include "sensors/transport/http/target.h"

#include <algorithm>
#include <charconv>

namespace vitals::http {
namespace {

// Removes from `text`, and returns, what is before the separator.
std::string_view take_until(char separator, std::string_view& text) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), head.size() + 1));
  return head;
}

std::string decoded(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    unsigned char byte = 0;
    const bool is_escape = text.size() >= 3 && text[0] == '%' &&
                           std::from_chars(&text[1], &text[1] + 2, byte, 16).ptr == &text[1] + 2;
    if (!is_escape) byte = text[0] == '+' ? ' ' : text[0];
    result += static_cast<char>(byte);
    text.remove_prefix(is_escape ? 3 : 1);
  }
  return result;
}

}  // namespace

void read_target(std::string_view target, Request& request) {
  request.path = take_until('?', target);
  if (!request.path.starts_with('/')) request.path.insert(0, "/");
  while (!target.empty()) {
    std::string_view pair = take_until('&', target);
    const std::string name = decoded(take_until('=', pair));
    request.query[name] = decoded(pair);
  }
}

}  // namespace vitals::http
