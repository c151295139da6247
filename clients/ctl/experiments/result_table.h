#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace vitals::experiments {

struct ResultTable {
  struct Column {
    std::string name;
    int decimals = 1;
  };
  struct Row {
    std::string condition;
    std::string method;
    std::vector<std::optional<double>> figures;
  };

  std::string title;
  std::vector<Column> columns;
  std::vector<Row> rows{};

  // As aligned text, or as a JSON object for each row.
  void print(std::ostream& out, bool as_json) const;
};

}  // namespace vitals::experiments
