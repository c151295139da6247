#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "pipeline/core/sensor_kind.h"

namespace vitals {

using ParameterValue = std::variant<bool, double, std::string, std::vector<double>>;

std::string to_string(const ParameterValue& value);

// Reads a value as typed on a command line: true, 2.5, [1.2, 1.5] or a word.
ParameterValue parse_parameter_value(std::string_view text);

// The edge on which a sensor's frames enter its graph.
inline constexpr std::string_view source_edge = "source.frames";

// The one parameter that means the same in every stage, and so may be set in all of them at once.
inline constexpr std::string_view graph_wide_parameter = "min_confidence";

struct StageSpec {
  std::string name{};
  std::string type{};
  std::map<std::string, std::string> inputs{};  // port -> "STAGE.PORT"
  std::map<std::string, ParameterValue> parameters{};

  bool operator==(const StageSpec&) const = default;
};

struct RangeSpan {
  double near_m = 0;
  double far_m = 0;
};

// A graph as data. Nothing is checked until a Graph is built from it.
struct GraphSpec {
  std::string name{};
  SensorKind kind = SensorKind::uwb;
  std::vector<StageSpec> stages{};

  // `path` is "STAGE.PARAMETER", or `graph_wide_parameter` for every stage that has it; set that
  // first, so that a stage's own can follow. Throws Error when there is no such stage.
  void set_parameter(std::string_view path, ParameterValue value);
  // Both set parameters of the stage named "zone", and throw Error when there is none.
  void set_zone(RangeSpan zone);
  void set_exclusions(const std::vector<RangeSpan>& exclusions);

  bool operator==(const GraphSpec&) const = default;
};

}  // namespace vitals
