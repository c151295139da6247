#include "pipeline/graph/graph_spec.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

std::string_view trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return number;
}

std::optional<std::vector<double>> parse_list(std::string_view text) {
  if (!text.starts_with('[') || !text.ends_with(']')) return std::nullopt;
  text = trimmed(text.substr(1, text.size() - 2));
  std::vector<double> numbers;
  while (!text.empty()) {
    const size_t comma = std::min(text.find(','), text.size());
    const auto number = parse_number(text.substr(0, comma));
    if (!number) return std::nullopt;
    numbers.push_back(*number);
    text.remove_prefix(std::min(comma + 1, text.size()));
  }
  return numbers;
}

StageSpec& zone_stage(GraphSpec& graph) {
  const auto stage = std::ranges::find(graph.stages, "zone", &StageSpec::name);
  if (stage == graph.stages.end()) {
    throw invalid_argument(fmt::format(
        "graph '{}' has no stage named 'zone', so it takes no distances; leave them out",
        graph.name));
  }
  return *stage;
}

// An unknown type is left for the graph's own check, which says where it is.
bool has_parameter(const StageSpec& stage, std::string_view name) {
  const auto type = std::ranges::find(stage_types(), stage.type, &StageType::name);
  if (type == stage_types().end()) return false;
  const auto made = type->make();
  return std::ranges::any_of(made->parameters(),
                             [&](const ParameterSlot* slot) { return slot->info().name == name; });
}

void set_in_every_stage(GraphSpec& graph, const std::string& name, const ParameterValue& value) {
  bool is_set = false;
  for (StageSpec& stage : graph.stages) {
    if (!has_parameter(stage, name)) continue;
    stage.parameters[name] = value;
    is_set = true;
  }
  if (is_set) return;
  throw invalid_argument(fmt::format(
      "graph '{}' has no stage with the parameter '{}'; leave it out", graph.name, name));
}

}  // namespace

std::string to_string(const ParameterValue& value) {
  struct {
    std::string operator()(bool flag) const { return flag ? "true" : "false"; }
    std::string operator()(double number) const { return fmt::format("{}", number); }
    std::string operator()(const std::string& word) const { return word; }
    std::string operator()(const std::vector<double>& list) const {
      return fmt::format("[{}]", fmt::join(list, ", "));
    }
  } printer;
  return std::visit(printer, value);
}

ParameterValue parse_parameter_value(std::string_view text) {
  text = trimmed(text);
  if (text == "true" || text == "false") return text == "true";
  if (const auto number = parse_number(text)) return *number;
  if (auto list = parse_list(text)) return std::move(*list);
  return std::string(text);
}

void GraphSpec::set_parameter(std::string_view path, ParameterValue value) {
  if (path == graph_wide_parameter) return set_in_every_stage(*this, std::string(path), value);
  const size_t dot = path.find('.');
  if (dot == std::string_view::npos) {
    throw invalid_argument(fmt::format("'{}' names no parameter; write STAGE.PARAMETER", path));
  }
  const std::string_view stage_name = path.substr(0, dot);
  const auto stage = std::ranges::find(stages, stage_name, &StageSpec::name);
  if (stage == stages.end()) {
    const auto names = names_of(stages, &StageSpec::name);
    throw invalid_argument(
        fmt::format("graph '{}': {}", name, unknown_name("stage", stage_name, names)));
  }
  stage->parameters[std::string(path.substr(dot + 1))] = std::move(value);
}

void GraphSpec::set_zone(RangeSpan zone) {
  auto& parameters = zone_stage(*this).parameters;
  parameters["near_m"] = zone.near_m;
  parameters["far_m"] = zone.far_m;
}

void GraphSpec::set_exclusions(const std::vector<RangeSpan>& exclusions) {
  std::vector<double> bounds;
  for (const RangeSpan& span : exclusions) bounds.insert(bounds.end(), {span.near_m, span.far_m});
  zone_stage(*this).parameters["exclusions_m"] = std::move(bounds);
}

}  // namespace vitals
