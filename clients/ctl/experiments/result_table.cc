#include "clients/ctl/experiments/result_table.h"

#include <algorithm>
#include <cmath>
#include <ostream>

#include <fmt/format.h>

#include "pipeline/core/printable.h"

namespace vitals::experiments {
namespace {

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : printable(text, 1000)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

std::string spelled(std::optional<double> figure, int decimals, std::string_view unknown) {
  if (!figure || !std::isfinite(*figure)) return std::string(unknown);
  return fmt::format("{:.{}f}", *figure, decimals);
}

void print_json(const ResultTable& table, std::ostream& out) {
  for (const ResultTable::Row& row : table.rows) {
    out << fmt::format(R"({{"table":{},"condition":{},"method":{})", json_string(table.title),
                       json_string(row.condition), json_string(row.method));
    for (size_t index = 0; index < table.columns.size(); ++index) {
      const auto& [name, decimals] = table.columns[index];
      out << fmt::format(",{}:{}", json_string(name),
                         spelled(row.figures.at(index), decimals, "null"));
    }
    out << "}\n";
  }
}

void print_text(const ResultTable& table, std::ostream& out) {
  size_t condition_width = 0;
  size_t method_width = 0;
  for (const ResultTable::Row& row : table.rows) {
    condition_width = std::max(condition_width, row.condition.size());
    method_width = std::max(method_width, row.method.size());
  }
  out << fmt::format("{}\n\n{:{}}", printable(table.title, 1000), "",
                     condition_width + method_width + 2);
  for (const ResultTable::Column& column : table.columns) out << "  " << column.name;
  for (const ResultTable::Row& row : table.rows) {
    out << fmt::format("\n{:{}}  {:{}}", row.condition, condition_width, row.method, method_width);
    for (size_t index = 0; index < table.columns.size(); ++index) {
      const auto& [name, decimals] = table.columns[index];
      out << fmt::format("  {:>{}}", spelled(row.figures.at(index), decimals, "-"), name.size());
    }
  }
  out << "\n\n";
}

}  // namespace

void ResultTable::print(std::ostream& out, bool as_json) const {
  as_json ? print_json(*this, out) : print_text(*this, out);
  out.flush();
}

}  // namespace vitals::experiments
