#include <fmt/format.h>

#include "sensors/transport/http/target.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::request_target_target {
namespace {

using http::Request;

Request request_for(std::string_view target) {
  Request request;
  http::read_target(target, request);
  return request;
}

std::string escaped(const std::string& text) {
  return text.empty() ? "" : fmt::format("%{:02X}", fmt::join(bytes_of(text), "%"));
}

bool parse(ByteView input) {
  const Request request = request_for(as_text(input));
  require(request.path.starts_with('/') && request.path.find('?') == std::string::npos,
          "a path starts with a slash, and ends before the query");
  std::string again = request.path + '?';
  for (const auto& [name, value] : request.query) {
    again += fmt::format("{}={}&", escaped(name), escaped(value));
  }
  require(request_for(again).query == request.query, "any name and value survive being escaped");
  return !request.query.empty();
}

Texts seeds() { return {"/api/bed?daemon=Room+2&bed=bed-1", "/?name=%E2%82%AC%26&empty=&alone"}; }

Texts words() { return {"%", "%0", "%00", "%-1", "%ff", "+", "&", "=", "?", "/.."}; }

const bool registered = register_target("request_target", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::request_target_target
