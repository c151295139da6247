#include "sensors/formats/table/shape.h"

#include <algorithm>
#include <map>
#include <ranges>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/table/device_header.h"
#include "sensors/formats/table/dialect.h"
#include "sensors/formats/table/units_row.h"

namespace vitals::table {
namespace {

using Content = Column::Content;

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != text.npos; }

// Titles and headers come first, so the later half of the lines with digits is data.
std::vector<std::string_view> sure_rows(std::span<const Line> head) {
  std::vector<std::string_view> rows;
  for (const Line& line : head) {
    if (has_digit(line.text) && !is_remark(line.text)) rows.emplace_back(line.text);
  }
  rows.erase(rows.begin(), rows.begin() + std::min<ptrdiff_t>(std::ssize(rows) / 2, 100));
  return rows;
}

std::string_view without_remark_sign(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of("#%/ "), line.size()));
  return line;
}

bool is_wording(const Line& line) {
  return !line.text.starts_with("```") && !is_missing(line.text) &&
         std::ranges::any_of(words_of(line.text), [](const auto& word) { return word != "e"; });
}

std::string_view wording_above(std::span<const Line> head, std::string_view row) {
  std::string_view wording;
  for (const Line& line : head) {
    if (line.text.data() == row.data()) break;
    if (is_wording(line)) wording = line.text;
  }
  return wording;
}

std::optional<long double> value_of(std::string_view cell, Content content, DecimalMark decimal) {
  if (content != Content::stamps) return parse_number(cell, decimal);
  const auto stamp = parse_stamp(cell);
  return stamp ? std::optional(stamp->time_s) : std::nullopt;
}

std::vector<Column> columns_of(std::span<const Cells> rows, DecimalMark decimal) {
  std::map<size_t, size_t> widths;
  for (const Cells& cells : rows) ++widths[cells.size()];
  const auto commonest =
      std::ranges::max_element(widths, {}, [](auto pair) { return pair.second; });
  std::vector<Column> columns(commonest->first);
  for (size_t index = 0; index < columns.size(); ++index) {
    size_t filled = 0;
    size_t numbers = 0;
    size_t stamps = 0;
    for (const Cells& cells : rows) {
      if (index >= cells.size() || is_missing(cells[index])) continue;
      ++filled;
      numbers += parse_number(cells[index], decimal) ? 1 : 0;
      stamps += parse_stamp(cells[index]) ? 1 : 0;
    }
    if (5 * numbers > 4 * filled) columns[index].content = Content::numbers;
    if (5 * stamps > 4 * filled) columns[index].content = Content::stamps;
  }
  return columns;
}

bool is_data(const Cells& cells, const Shape& shape) {
  bool has_value = false;
  for (size_t index = 0; index < shape.columns.size(); ++index) {
    const Content content = shape.columns[index].content;
    if (content == Content::other) continue;
    if (index >= cells.size()) return false;
    if (is_missing(cells[index])) continue;
    if (!value_of(cells[index], content, shape.decimal)) return false;
    has_value = true;
  }
  return has_value;
}

// Where a number was meant to be: "inf", "#DIV/0!", "about 1.5".
bool is_spoiled_number(std::string_view cell) {
  const std::string text = lower_case(cell);
  const size_t mark = text.find_last_of(".,");
  const bool has_fraction = mark != text.npos && mark > 0 && has_digit(text.substr(mark - 1, 1)) &&
                            has_digit(text.substr(mark + 1, 1));
  const auto words = words_of(text);
  const bool is_infinite = words.size() == 1 && (words[0] == "inf" || words[0] == "infinity");
  return has_fraction || is_infinite || is_formula_error(cell);
}

// The share of a line's cells that are more like data than like names. Empty if it has too few.
std::optional<double> data_share(std::string_view line, const Shape& shape) {
  Cells cells;
  split(line, shape.separator, cells);
  double used = 0;
  double data = 0;
  for (size_t index = 0; index < shape.columns.size(); ++index) {
    const Content content = shape.columns[index].content;
    if (content == Content::other) continue;
    if (index >= cells.size()) return std::nullopt;
    ++used;
    if (value_of(cells[index], content, shape.decimal) || is_spoiled_number(cells[index])) ++data;
  }
  return data / used;
}

// Whether the last of these lines is a row with a flaw. Taken for the header, it would hide the
// true one and its units.
bool ends_with_flawed_row(std::span<const Line> lines, const Shape& shape) {
  if (lines.empty() || lines.back().text.empty() || is_remark(lines.back().text)) return false;
  const std::string& text = lines.back().text;
  if (text == "\"\"" || is_missing(text)) return true;
  // PhysioNet gives a count of samples the unit "0.008 sec".
  if (text.find(" sec") != text.npos && lines.size() > 1 &&
      lower_case(lines[lines.size() - 2].text).find("sample interval") != text.npos) {
    return false;
  }
  const auto share = data_share(text, shape);
  const auto is_header = [&](const Line& line) { return data_share(line.text, shape) == 0; };
  return share == 1 || (share > 0 && std::ranges::any_of(lines, is_header));
}

std::vector<std::string> names_in(std::string_view line, const Shape& shape) {
  Cells cells;
  split(without_remark_sign(line), shape.separator, cells);
  std::vector<std::string> names;
  for (const std::string_view cell : cells) {
    const bool is_unit = cell.starts_with('(') || cell.starts_with('[');
    if (shape.separator == ' ' && is_unit && !names.empty() &&
        cells.size() > shape.columns.size()) {
      names.back() += fmt::format(" {}", cell);
    } else {
      names.emplace_back(cell);
    }
  }
  // Some programs end the header and the rows differently.
  while (names.size() > shape.columns.size() && names.back().empty()) names.pop_back();
  const auto is_unused = [](const Column& column) { return column.content == Content::other; };
  const auto unnamed =
      std::span(shape.columns).subspan(std::min(names.size(), shape.columns.size()));
  if (std::ranges::all_of(unnamed, is_unused)) names.resize(names.size() + unnamed.size());
  return names;
}

// The header is the last line of words above the data, or the last two if one gives units.
void name_columns(std::span<const Line> above, Shape& shape) {
  std::vector<std::string> below;
  for (const Line& line : std::views::reverse(above)) {
    if (is_empty_row(line.text) || line.text.starts_with("```")) continue;
    auto names = names_in(line.text, shape);
    if (names.size() < shape.columns.size() ||
        (shape.separator == ' ' && names.size() > shape.columns.size())) {
      if (is_remark(line.text)) continue;
      return;
    }
    if (!are_units(below) && !has_names_above(below, names)) return;
    for (size_t index = 0; index < shape.columns.size(); ++index) {
      std::string& name = shape.columns[index].name;
      name = name.empty() ? names[index] : fmt::format("{} {}", names[index], name);
    }
    below = std::move(names);
  }
}

// "0,04,2,16" under "time,chest" has decimal commas, which nothing tells from those between cells.
void refuse_split_numbers(std::string_view header, std::string_view row, const Shape& shape,
                          const InputFile& file) {
  Cells names;
  split(header, ',', names);
  const auto is_name = [](std::string_view cell) { return !words_of(cell).empty(); };
  if (shape.separator != ',' || row.find('.') != row.npos || is_remark(header) ||
      names.size() < 2 || 2 * names.size() != shape.columns.size() ||
      !std::ranges::all_of(names, is_name))
    return;
  throw file.bad_data(
      fmt::format("rows such as '{}' have twice as many cells as the header, so commas seem to be "
                  "decimal marks too; save it with semicolons or decimal points",
                  printable(row)));
}

void read_header(std::span<const Line> head, std::string_view row, const InputFile& file,
                 Shape& shape) {
  while (ends_with_flawed_row(head.first(shape.first_row), shape)) --shape.first_row;
  if (shape.first_row > 0) refuse_split_numbers(head[shape.first_row - 1].text, row, shape, file);
  name_columns(head.first(shape.first_row), shape);
}

void sample_columns(std::span<const Line> rows, Shape& shape) {
  Cells cells;
  for (const Line& line : rows) {
    if (is_remark(line.text)) continue;
    split(line.text, shape.separator, cells);
    for (size_t index = 0; index < std::min(cells.size(), shape.columns.size()); ++index) {
      Column& column = shape.columns[index];
      if (const auto value = value_of(cells[index], column.content, shape.decimal)) {
        column.values.push_back(*value);
      } else if (column.unreadable.empty() && !is_missing(cells[index])) {
        column.unreadable = fmt::format("'{}' on line {}", printable(cells[index]), line.number);
      }
    }
  }
}

}  // namespace

Shape find_shape(std::span<const Line> head, const RecordingOptions& options,
                 const InputFile& file) {
  const auto rows = sure_rows(head);
  if (rows.empty()) throw file.bad_data("the table has no rows of numbers");
  const Separator separator = find_separator(rows, wording_above(head, rows.front()), options);
  Shape shape{.separator = separator.character, .might_be_decimal_commas = separator.in_doubt};
  std::vector<Cells> cells(rows.size());
  for (size_t row = 0; row < rows.size(); ++row) split(rows[row], shape.separator, cells[row]);
  shape.decimal = find_decimal_mark(cells, options, file);
  shape.columns = columns_of(cells, shape.decimal);

  const auto starts_data = [&](const Line& line) {
    split(line.text, shape.separator, cells.front());
    return !is_remark(line.text) && is_data(cells.front(), shape);
  };
  const auto first = std::ranges::find_if(head, starts_data);
  if (first == head.end()) {
    throw file.bad_data(fmt::format("no column holds plain numbers, in rows such as '{}'",
                                    printable(rows.front())));
  }
  shape.first_row = static_cast<size_t>(first - head.begin());
  if (!read_empatica_header(head, shape)) read_header(head, first->text, file, shape);
  sample_columns(head.subspan(shape.first_row), shape);
  read_opensignals_header(head, file, shape);
  return shape;
}

}  // namespace vitals::table
