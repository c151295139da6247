#include "sensors/formats/table/dialect.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "pipeline/core/printable.h"

namespace vitals::table {
namespace {

struct Fit {
  double split_rows = 0;      // the share of rows with more than one cell
  double readable_cells = 0;  // the share of cells that hold a number or a time
};

Fit fit_of(std::span<const std::string_view> rows, char separator) {
  Cells cells;
  double split_rows = 0;
  double readable = 0;
  double filled = 0;
  for (const std::string_view row : rows) {
    split(row, separator, cells);
    split_rows += cells.size() > 1 ? 1 : 0;
    for (const std::string_view cell : cells) {
      if (is_missing(cell)) continue;
      ++filled;
      if (parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma) ||
          parse_stamp(cell)) {
        ++readable;
      }
    }
  }
  return {split_rows / static_cast<double>(rows.size()), readable / std::max(filled, 1.0)};
}

double share_holding(std::span<const std::string_view> rows, char character) {
  const auto holds = [&](std::string_view row) {
    bool quoted = false;
    return std::ranges::any_of(row, [&](char c) {
      if (c == '"') quoted = !quoted;
      return c == character && !quoted;
    });
  };
  return static_cast<double>(std::ranges::count_if(rows, holds)) / static_cast<double>(rows.size());
}

// Whether the cells before the commas count up, as times and row numbers do.
bool counts_up(std::span<const std::string_view> rows) {
  std::vector<double> values;
  for (const std::string_view row : rows) {
    const auto value = parse_number(row.substr(0, row.find(',')), DecimalMark::point);
    if (value) values.push_back(*value);
  }
  return values.size() > 1 && std::ranges::is_sorted(values) &&
         values.back() - values.front() >= static_cast<double>(values.size() - 1);
}

// No whole number is written as "-0" or "05".
bool is_split_decimal(std::string_view row) {
  const size_t at = row.find(",0");
  return row.starts_with("-0,") || (at != std::string_view::npos && at + 2 < row.size() &&
                                    row[at + 2] >= '0' && row[at + 2] <= '9');
}

}  // namespace

Separator find_separator(std::span<const std::string_view> rows, std::string_view above,
                         const RecordingOptions& options) {
  for (const char candidate : {';', '\t', '|'}) {
    if (share_holding(rows, candidate) > 0.8) return {candidate};
  }
  if (share_holding(rows, ',') == 0) {
    // One column, unless blanks divide it.
    return {fit_of(rows, ' ').split_rows > 0.5 ? ' ' : ';'};
  }
  const Fit commas = fit_of(rows, ',');
  const Fit blanks = fit_of(rows, ' ');
  const Separator not_commas{blanks.split_rows > 0.5 ? ' ' : ';'};
  if (commas.split_rows < 0.5 || blanks.readable_cells > commas.readable_cells + 0.1)
    return not_commas;
  if (blanks.readable_cells < 0.9) return {','};

  // Every row reads as well with decimal commas as with commas between cells.
  if (options.decimal) return options.decimal == DecimalMark::comma ? not_commas : Separator{','};
  if (above.find(',') != std::string_view::npos || counts_up(rows)) return {','};
  if (!above.empty() || commas.split_rows < 0.98 || std::ranges::any_of(rows, is_split_decimal)) {
    return not_commas;
  }
  return {',', true};
}

DecimalMark find_decimal_mark(std::span<const Cells> rows, const RecordingOptions& options,
                              const InputFile& file) {
  if (options.decimal) return *options.decimal;
  size_t only_point = 0;
  size_t only_comma = 0;
  std::string_view either;  // such as "1,234"
  size_t either_column = 0;
  for (const Cells& cells : rows) {
    for (size_t column = 0; column < cells.size(); ++column) {
      const auto with_point = parse_number(cells[column], DecimalMark::point);
      const auto with_comma = parse_number(cells[column], DecimalMark::comma);
      only_point += with_point && !with_comma ? 1 : 0;
      only_comma += with_comma && !with_point ? 1 : 0;
      if (with_point && with_comma && with_point != with_comma) {
        either = cells[column];
        either_column = column;
      }
    }
  }
  if (only_comma > only_point) return DecimalMark::comma;
  if (only_point > 0 || either.empty()) return DecimalMark::point;
  // A point is a decimal point, unless "1.002" has neighbours like "998".
  const auto is_hundreds = [&](const Cells& cells) {
    if (either_column >= cells.size() || cells[either_column].find('.') != std::string_view::npos) {
      return false;
    }
    return std::abs(parse_number(cells[either_column], DecimalMark::point).value_or(0)) >= 100;
  };
  if (either.find('.') != std::string_view::npos && std::ranges::none_of(rows, is_hundreds)) {
    return DecimalMark::point;
  }
  constexpr auto option = RecordingOptions::Option::decimal;
  throw options.error(
      option, file.about(fmt::format("the mark in '{}' could be a decimal mark or group thousands; "
                                     "give {} as point or comma",
                                     printable(either), options.name_of(option))));
}

}  // namespace vitals::table
