#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "clients/ctl/analyze/row.h"

namespace vitals::analyze {

struct Number {
  std::optional<double> value;
  int decimals;
};

using Words = std::vector<std::string_view>;

struct Field {
  std::string name;
  std::variant<Number, std::optional<bool>, Status, BedPhase, std::optional<AlertPriority>, Words>
      value;
};

// The columns of CSV and the keys of JSON. Those that were released keep their places, so a vital
// that is not among them follows.
std::vector<Field> fields_of(const Row& row, bool has_alerts);

}  // namespace vitals::analyze
