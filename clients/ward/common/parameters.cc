#include "clients/ward/common/parameters.h"

#include <charconv>

#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::ward {

std::string parameter(const http::Request& request, const std::string& name) {
  std::string value = request.query.get(name);
  if (!value.empty() && printable(value, value.size()) == value) return value;
  throw invalid_argument(fmt::format("give the parameter '{}', as text", name));
}

std::string optional_parameter(const http::Request& request, const std::string& name) {
  return request.query.get(name).empty() ? "" : parameter(request, name);
}

int32_t number_parameter(const http::Request& request, const std::string& name, int32_t least,
                         int32_t most) {
  const std::string text = parameter(request, name);
  const char* const last = text.data() + text.size();
  int32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (end == last && error == std::errc() && number >= least && number <= most) return number;
  throw invalid_argument(fmt::format("{} is a whole number from {} to {}", name, least, most));
}

}  // namespace vitals::ward
