#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "clients/ctl/analyze/rows.h"

namespace vitals::batch {

// Empty where it is unknown.
using Cell = std::variant<std::optional<double>, std::string>;

struct Column {
  std::string name{};     // in CSV and JSON, such as "duration_s"
  std::string heading{};  // in the table, which leaves out a column that has none
  int decimals = 0;
};

// A row for each recording. Its path comes before the columns, and its error after them.
struct Summary {
  struct Row {
    std::string path{};
    std::vector<Cell> cells{};  // one for each column, unless it failed
    std::string error{};        // empty unless it failed
  };

  std::vector<Column> columns{};
  std::vector<Row> rows{};

  // JSON is an object a line. Throws Error if it cannot be written.
  void print(std::ostream& out, analyze::Format format) const;
  // Throws Error if any recording failed, so that the exit status tells.
  void check() const;
};

}  // namespace vitals::batch
