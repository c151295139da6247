#include "sensors/formats/table/cells.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <chrono>
#include <cmath>

namespace vitals::table {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// A spreadsheet may put its own quotes around single ones.
std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  for (const char quote : {'"', '\''}) {
    if (cell.size() >= 2 && cell.front() == quote && cell.back() == quote) {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
  }
  return cell;
}

bool separates(char c, char separator) { return separator == ' ' ? is_blank(c) : c == separator; }

// Where the single quotes around the first cell close, or else 0. An apostrophe also groups
// thousands, so only a pair around a whole cell counts.
size_t end_of_single_quotes(std::string_view text, char separator) {
  const size_t open = text.find_first_not_of(' ');
  if (open == npos || text[open] != '\'') return 0;
  const size_t close = text.find('\'', open + 1);
  if (close == npos) return 0;
  return close + 1 == text.size() || separates(text[close + 1], separator) ? close : 0;
}

size_t find_separator(std::string_view text, char separator) {
  bool quoted = false;
  for (size_t i = end_of_single_quotes(text, separator); i < text.size(); ++i) {
    if (text[i] == '"') quoted = !quoted;
    if (!quoted && separates(text[i], separator)) return i;
  }
  return npos;
}

std::optional<double> parse_plain(std::string_view text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end() || !std::isfinite(number)) return std::nullopt;
  return number;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

// "12,345,678" without its marks. Empty if they do not stand between thousands.
std::optional<std::string> ungrouped(std::string digits, char mark) {
  if (digits.find(mark) == npos) return digits;
  const size_t first = digits.starts_with('-') ? 1 : 0;
  if (digits[first] == '0' || digits[first] == mark) return std::nullopt;
  for (size_t i = first; i < digits.size(); ++i) {
    if ((digits.size() - i) % 4 == 0 ? digits[i] != mark : !is_digit(digits[i]))
      return std::nullopt;
  }
  std::erase(digits, mark);
  return digits;
}

// Takes up to `most` digits from the front of `text`.
std::optional<int> take_digits(std::string_view& text, size_t most) {
  int value = 0;
  size_t count = 0;
  for (; count < std::min(most, text.size()) && is_digit(text[count]); ++count) {
    value = 10 * value + (text[count] - '0');
  }
  text.remove_prefix(count);
  return count > 0 ? std::optional(value) : std::nullopt;
}

bool take(std::string_view& text, std::string_view any_of) {
  if (text.empty() || any_of.find(text.front()) == npos) return false;
  text.remove_prefix(1);
  return true;
}

long double take_fraction(std::string_view& text) {
  long double fraction = 0;
  long double place = 1;
  for (; !text.empty() && is_digit(text.front()); text.remove_prefix(1)) {
    fraction += (text.front() - '0') * (place /= 10);
  }
  return fraction;
}

std::optional<int64_t> days_since_epoch(std::string_view date) {
  if (date.find_first_not_of("0123456789") != 4) return std::nullopt;
  const auto year = take_digits(date, 4);
  const auto month = take(date, "-/.") ? take_digits(date, 2) : std::nullopt;
  const auto day = take(date, "-/.") ? take_digits(date, 2) : std::nullopt;
  if (!month || !day) return std::nullopt;
  const auto civil = std::chrono::year(*year) / *month / *day;
  if (!civil.ok()) return std::nullopt;
  return std::chrono::sys_days(civil).time_since_epoch().count();
}

// What to add to a time for the text after it: AM or PM, or a time zone.
std::optional<int> suffix_seconds(std::string_view text, int hour) {
  const std::string word = lower_case(text);
  if (word.empty() || word == "z" || word == "utc" || word == "gmt") return 0;
  if (word == "am") return hour == 12 ? -12 * 3600 : 0;
  if (word == "pm") return hour == 12 ? 0 : 12 * 3600;
  const int sign = text.starts_with('-') ? 1 : -1;
  const auto hours = take(text, "+-") ? take_digits(text, 2) : std::nullopt;
  take(text, ":");
  const int minutes = take_digits(text, 2).value_or(0);
  if (!hours || !text.empty()) return std::nullopt;
  return sign * (*hours * 3600 + minutes * 60);
}

// Only PhysioNet puts the date after the time, and it has the day first.
std::optional<Stamp> stamp_with_date_last(std::string_view time, std::string_view date) {
  const auto day = parse_date(date, DateOrder::day_first);
  const auto start = start_at(day, time);
  if (!start) return std::nullopt;
  return Stamp{start->time_s, day ? 0.0 : 86400};
}

}  // namespace

void split(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  if (const size_t close = line.starts_with('[') ? line.find(']') : npos; close != npos) {
    cells.push_back(line.substr(1, close - 1));
    line = trimmed(line.substr(close + 1));
    if (line.starts_with(separator)) line.remove_prefix(1);
    if (line.empty()) return;
  }
  while (true) {
    if (separator == ' ') line = trimmed(line);
    const size_t end = find_separator(line, separator);
    cells.push_back(unquoted(line.substr(0, end)));
    if (end == npos) return;
    line.remove_prefix(end + 1);
  }
}

bool is_formula_error(std::string_view cell) {
  return cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A");
}

bool is_empty_row(std::string_view line) { return line.find_first_not_of(",;|\t \"'") == npos; }

bool is_remark(std::string_view line) {
  if (line.starts_with('#')) return !is_formula_error(line.substr(0, line.find_first_of(",;\t ")));
  return line.starts_with("```") || line.starts_with("//") || line.starts_with('%');
}

std::optional<double> parse_number(std::string_view cell, DecimalMark mark) {
  const bool has_point = mark == DecimalMark::point;
  if (has_point || cell.find('.') == npos) {
    if (const auto number = parse_plain(cell)) return number;
  }
  std::string text(cell.starts_with('+') ? cell.substr(1) : cell);
  const char group = has_point ? ',' : '.';
  replace_all(text, "\u2212", "-");
  for (const std::string_view space : {"\u00A0", "\u202F", "'"})
    replace_all(text, space, {&group, 1});
  const size_t decimal = std::min(text.find(has_point ? '.' : ','), text.size());
  const auto whole = ungrouped(text.substr(0, decimal), group);
  if (!whole) return std::nullopt;
  return parse_plain(decimal == text.size() ? *whole : *whole + '.' + text.substr(decimal + 1));
}

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 10> words{"",     "nan",  "-nan", "na", "n/a",
                                                   "#n/a", "null", "none", "-",  "--"};
  return std::ranges::count(words, lower_case(cell)) > 0;
}

std::optional<Stamp> parse_stamp(std::string_view cell) {
  if (cell.starts_with('[') && cell.ends_with(']')) cell = trimmed(cell.substr(1, cell.size() - 2));
  const size_t colon = cell.find(':');
  if (colon == npos || colon == 0) return std::nullopt;
  if (const size_t blank = cell.find(' ', colon); cell.find('/', blank) != npos) {
    return stamp_with_date_last(cell.substr(0, blank), trimmed(cell.substr(blank)));
  }
  const size_t start = cell.find_last_of(" T_", colon) + 1;
  const std::string_view date = cell.substr(0, start);
  std::string_view text = cell.substr(start);

  const auto first = take_digits(text, 2);
  const auto second = take(text, ":") ? take_digits(text, 2) : std::nullopt;
  if (!first || !second) return std::nullopt;
  if (take(text, ".,")) {  // minutes and seconds, as a spreadsheet shortens a stamp
    const long double time_s = *first * 60 + *second + take_fraction(text);
    return text.empty() && date.empty() ? std::optional(Stamp{time_s, 3600}) : std::nullopt;
  }
  const auto third = take(text, ":") ? take_digits(text, 2) : std::nullopt;
  const long double fraction = take(text, ".,:") ? take_fraction(text) : 0;
  const auto suffix = suffix_seconds(trimmed(text), *first);
  if (!third || !suffix) return std::nullopt;
  const long double time_s = *first * 3600 + *second * 60 + *third + *suffix + fraction;
  const auto days = days_since_epoch(date);
  return days ? Stamp{static_cast<long double>(*days) * 86400 + time_s, 0} : Stamp{time_s, 86400};
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string letters_and_digits(std::string_view name) {
  std::string text = lower_case(name);
  constexpr std::string_view subscript = "₂";
  if (const size_t at = text.find(subscript); at != text.npos) {
    text.replace(at, subscript.size(), 1, '2');
  }
  std::erase_if(text,
                [](unsigned char letter) { return letter > 127 || std::isalnum(letter) == 0; });
  return text;
}

std::vector<std::string> words_of(std::string_view name) {
  std::string text(name);
  // The micro sign and the Greek letter in UTF-8, then the sign in Windows code pages.
  for (const std::string_view micro : {"\u00B5", "\u03BC", "\xB5"}) replace_all(text, micro, "u");
  std::vector<std::string> words;
  char previous = ' ';
  for (const char c : text) {
    if (is_lower(c) || is_upper(c)) {
      if (!is_upper(previous) && (is_upper(c) || !is_lower(previous))) words.emplace_back();
      words.back() += lower_case({&c, 1});
    }
    previous = c;
  }
  return words;
}

}  // namespace vitals::table
