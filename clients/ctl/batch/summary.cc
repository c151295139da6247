#include "clients/ctl/batch/summary.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <ostream>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::batch {
namespace {

constexpr size_t longest_text = 10'000;

// Empty for a number that is unknown.
std::string text_of(const Cell& cell, const Column& column) {
  if (const auto* text = std::get_if<std::string>(&cell)) return printable(*text, longest_text);
  const std::optional<double> number = std::get<0>(cell);
  return number && std::isfinite(*number) ? fmt::format("{:.{}f}", *number, column.decimals) : "";
}

// A spreadsheet would run a name such as "=1+1" as a formula.
void put_csv_text(std::ostream& out, std::string text) {
  const size_t first = text.find_first_not_of(' ');
  if (first != text.npos && text.find_first_of("=+-@") == first) text.insert(0, "'");
  if (text.find_first_of(",;\"") == text.npos) {
    out << text;
  } else {
    out << std::quoted(text, '"', '"');
  }
}

// The summary with its paths and errors as cells like any other.
struct Grid {
  std::vector<Column> columns{{"file", "FILE"}};
  std::vector<std::vector<Cell>> rows;

  explicit Grid(const Summary& summary) {
    columns.insert(columns.end(), summary.columns.begin(), summary.columns.end());
    columns.push_back({"error"});
    for (const Summary::Row& row : summary.rows) {
      std::vector<Cell>& cells = rows.emplace_back(1, row.path);
      cells.insert(cells.end(), row.cells.begin(), row.cells.end());
      cells.resize(columns.size());
      if (!row.error.empty()) cells.back() = row.error;
    }
  }

  void print_csv(std::ostream& out) const {
    for (const Column& column : columns) {
      out << column.name << (&column == &columns.back() ? '\n' : ',');
    }
    for (const std::vector<Cell>& cells : rows) {
      for (size_t index = 0; index < cells.size(); ++index) {
        if (std::holds_alternative<std::string>(cells[index])) {
          put_csv_text(out, text_of(cells[index], columns[index]));
        } else {
          out << text_of(cells[index], columns[index]);
        }
        out << (index + 1 == cells.size() ? '\n' : ',');
      }
    }
  }

  void print_json(std::ostream& out) const {
    for (const std::vector<Cell>& cells : rows) {
      for (size_t index = 0; index < cells.size(); ++index) {
        const std::string text = text_of(cells[index], columns[index]);
        out << (index == 0 ? '{' : ',') << std::quoted(columns[index].name) << ':';
        if (std::holds_alternative<std::string>(cells[index])) {
          out << std::quoted(text);
        } else {
          out << (text.empty() ? "null" : text);
        }
      }
      out << "}\n";
    }
  }

  // The errors themselves are long, and have been told on the way.
  void print_table(std::ostream& out) const {
    std::vector<std::string> lines(rows.size() + 1);
    for (size_t index = 0; index < columns.size(); ++index) {
      if (!columns[index].heading.empty()) add_to_lines(index, lines);
    }
    for (const std::string& line : lines) {
      out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
    }
  }

  void add_to_lines(size_t index, std::vector<std::string>& lines) const {
    std::vector<std::string> texts{columns[index].heading};
    bool is_text = false;
    for (const std::vector<Cell>& cells : rows) {
      is_text |= std::holds_alternative<std::string>(cells[index]);
      std::string& text = texts.emplace_back(text_of(cells[index], columns[index]));
      if (!std::holds_alternative<std::string>(cells.back())) {
        if (text.empty()) text = "-";
      } else if (index == 1) {
        text = "failed";
      }
    }
    const size_t width = std::ranges::max(texts, {}, &std::string::size).size();
    for (size_t line = 0; line < lines.size(); ++line) {
      lines[line] += is_text ? fmt::format("{:<{}}  ", texts[line], width)
                             : fmt::format("{:>{}}  ", texts[line], width);
    }
  }
};

}  // namespace

void Summary::print(std::ostream& out, analyze::Format format) const {
  const Grid grid(*this);
  if (format == analyze::Format::csv) grid.print_csv(out);
  if (format == analyze::Format::json) grid.print_json(out);
  if (format == analyze::Format::table) grid.print_table(out);
  if (!out.flush()) {
    throw Error(Error::Kind::unavailable, "cannot write the summary; is the disk full?");
  }
}

void Summary::check() const {
  const auto failed =
      std::ranges::count_if(rows, [](const Row& row) { return !row.error.empty(); });
  if (failed == 0) return;
  throw Error(Error::Kind::bad_data,
              fmt::format("{} of {} recordings failed", failed, rows.size()));
}

}  // namespace vitals::batch
