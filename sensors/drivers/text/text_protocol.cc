#include "sensors/drivers/text/text_protocol.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/table/cells.h"

namespace vitals {
namespace {

constexpr size_t longest_line = 256;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

// 0 unless the field is a position.
size_t position_of(std::string_view field) {
  size_t position = 0;
  return std::from_chars(field.begin(), field.end(), position).ptr == field.end() ? position : 0;
}

// In PulseSensor's lines, "a512" is a sample and "A72" is a rate.
bool is_same_label(std::string_view a, std::string_view b) {
  return a.size() == 1 ? a == b : table::lower_case(a) == table::lower_case(b);
}

std::vector<std::string_view> usual_labels(size_t channel, size_t width) {
  if (width == 1) return {"ir", "ppg", "signal", "S", "a"};
  if (channel == 0) return {"i", "I"};
  return {"q", "Q"};
}

}  // namespace

TextProtocol::TextProtocol(std::string_view fields, size_t width) : width_(width) {
  if (fields.empty()) return;
  table::Cells cells;
  table::split(fields, ',', cells);
  fields_.assign(cells.begin(), cells.end());
  const auto is_valid = [](const std::string& field) {
    return position_of(field) > 0 || (!field.empty() && std::ranges::all_of(field, is_letter));
  };
  if (fields_.size() == width && std::ranges::all_of(fields_, is_valid)) return;
  throw invalid_argument(
      fmt::format("'{}' must be {}", printable(fields),
                  width == 1 ? "a label of letters, such as IR, or a position from 1"
                             : "two labels of letters or positions from 1, such as I,Q or 2,3"),
      "field");
}

TextProtocol::Line TextProtocol::parse(std::string_view text) {
  Line line;
  std::string_view label;
  while (!text.empty()) {
    size_t length = 1;
    float value = 0;
    if (is_letter(text[0])) {
      length = static_cast<size_t>(std::ranges::find_if_not(text, is_letter) - text.begin());
      label = text.substr(0, length);
      line.is_bare = false;
    } else if (is_digit(text[0]) || (text[0] == '-' && text.size() > 1 && is_digit(text[1]))) {
      const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
      if (error != std::errc()) return {};
      length = static_cast<size_t>(end - text.begin());
      line.items.push_back({std::exchange(label, {}), value});
    } else {
      if (std::string_view(" \t=:[").find(text[0]) == text.npos) label = {};
      if (std::string_view(" \t,;").find(text[0]) == text.npos) line.is_bare = false;
    }
    text.remove_prefix(length);
  }
  return line;
}

std::optional<float> TextProtocol::pick(const Line& line, size_t channel) const {
  const size_t count = line.items.size();
  if (line.is_bare) {
    // Boards print a time or a rate first, and the sample last.
    const size_t position =
        fields_.empty() ? count + channel + 1 - width_ : position_of(fields_[channel]);
    if (count < width_ || position == 0 || position > count) return std::nullopt;
    return line.items[position - 1].value;
  }
  const auto labels = fields_.empty() ? usual_labels(channel, width_)
                                      : std::vector<std::string_view>{fields_[channel]};
  const auto found = std::ranges::find_first_of(line.items, labels, is_same_label, &Item::label);
  return found == line.items.end() ? std::nullopt : std::optional(found->value);
}

void TextProtocol::take_line(std::vector<float>& rows) {
  const Line line = parse(line_);
  // In a line that is torn, or run together with the next, positions mean nothing.
  if (line.is_bare && std::exchange(bare_items_, line.items.size()) != line.items.size()) return;
  std::vector<float> row;
  for (size_t channel = 0; channel < width_; ++channel) {
    if (const auto value = pick(line, channel)) row.push_back(*value);
  }
  unmatched_ = row.size() == width_ ? "" : line_;
  if (row.size() < width_) return;
  rows.insert(rows.end(), row.begin(), row.end());
  has_rows_ = true;
}

void TextProtocol::decode(ByteView bytes, std::vector<float>& rows) {
  for (const char c : as_text(bytes)) {
    if (c == '\n' || c == '\r') {
      if (std::exchange(is_whole_, true) && !line_.empty()) take_line(rows);
      line_.clear();
    } else if (line_.size() < longest_line) {
      line_ += c;
    } else {
      is_whole_ = false;
    }
  }
}

// Some sketches wait for a key. A boot loader has finished by then.
Bytes TextProtocol::prompt(int second, bool /*is_streaming*/) const {
  return second == 3 && !has_rows_ ? Bytes{'\n'} : Bytes{};
}

std::string TextProtocol::diagnosis(bool has_bytes) const {
  const auto is_legible = [](char c) { return c == '\t' || (c >= ' ' && c <= '~'); };
  if (unmatched_.size() > 2 && std::ranges::all_of(unmatched_, is_legible)) {
    // With its digits hidden, the message stays the same from one attempt to the next.
    std::string shape;
    for (const char c : unmatched_) {
      if (!is_digit(c) || !shape.ends_with('#')) shape += is_digit(c) ? '#' : c;
    }
    return fmt::format(
        "the board prints lines such as '{}'; if one holds the sample, set `field` to its label or "
        "position",
        printable(shape, 100));
  }
  if (has_bytes) return "the board sends no readable lines; set `baud` to that of its sketch";
  return "the board is silent; check that its sketch prints a line for each sample";
}

}  // namespace vitals
