#include "pipeline/graph/parameter.h"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr size_t longest_list = 64;

bool in_range(const ParameterInfo& info, const ParameterValue& value) {
  const auto fits = [&](double number) { return number >= info.min && number <= info.max; };
  if (const auto* number = std::get_if<double>(&value)) return fits(*number);
  if (const auto* list = std::get_if<std::vector<double>>(&value)) {
    return list->size() <= longest_list && std::ranges::all_of(*list, fits);
  }
  return true;
}

}  // namespace

std::string allowed_values(const ParameterInfo& info) {
  if (std::holds_alternative<bool>(info.initial)) return "true or false";
  if (std::holds_alternative<std::string>(info.initial)) return "text";
  const std::string range =
      fmt::format("from {} to {}{}{}", info.min, info.max, info.unit.empty() ? "" : " ", info.unit);
  if (std::holds_alternative<double>(info.initial)) return "a number " + range;
  return fmt::format("a list of up to {} numbers {}", longest_list, range);
}

void ParameterSlot::set(const ParameterValue& value) {
  if (value.index() != info_.initial.index() || !in_range(info_, value)) {
    throw invalid_argument(fmt::format("{} cannot be {:.80}; give {}", info_.name, to_string(value),
                                       allowed_values(info_)),
                           std::string(info_.name));
  }
  value_ = value;
}

void require_below(const Parameter<>& low, const Parameter<>& high) {
  if (low() < high()) return;
  throw invalid_argument(fmt::format("{} ({}) must be less than {} ({})", low.info().name, low(),
                                     high.info().name, high()),
                         std::string(low.info().name));
}

}  // namespace vitals
