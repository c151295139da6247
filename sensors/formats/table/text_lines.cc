#include "sensors/formats/table/text_lines.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "sensors/core/byte_order_mark.h"

namespace vitals::table {
namespace {

using Encoding = TextLines::Encoding;

constexpr size_t head_size = 4096;
constexpr size_t longest_line = 16384;

Encoding encoding_of(ByteView head) {
  if (as_text(head).starts_with("\xFF\xFE")) return Encoding::utf16_little;
  if (as_text(head).starts_with("\xFE\xFF")) return Encoding::utf16_big;
  // Without a mark, UTF-16 shows in the zero that goes with each digit.
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < head.size(); ++i) zeros.at(i % 2) += head[i] == 0 ? 1 : 0;
  const size_t most = head.size() * 2 / 5;
  if (zeros[1] > most && zeros[0] < most / 4) return Encoding::utf16_little;
  if (zeros[0] > most && zeros[1] < most / 4) return Encoding::utf16_big;
  return Encoding::narrow;
}

void append_utf8(std::string& text, uint32_t code) {
  const auto put = [&](uint32_t byte) { text.push_back(static_cast<char>(byte)); };
  if (code < 0x80) return put(code);
  if (code < 0x800) {
    put(0xC0 | code >> 6);
  } else {
    put(0xE0 | code >> 12);
    put(0x80 | (code >> 6 & 0x3F));
  }
  put(0x80 | (code & 0x3F));
}

void decode(ByteView bytes, Encoding encoding, std::string& text) {
  if (encoding == Encoding::narrow) {
    text += as_text(bytes);
    return;
  }
  const size_t high = encoding == Encoding::utf16_little ? 1 : 0;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const uint32_t unit = bytes[i + high] << 8 | bytes[i + 1 - high];
    const bool is_surrogate = unit >= 0xD800 && unit < 0xE000;
    append_utf8(text, is_surrogate ? '?' : unit);
  }
}

std::string tidied(std::string_view line) {
  std::string text(without_byte_order_mark(line));
  std::erase(text, '\0');
  text.erase(text.find_last_not_of(' ') + 1);
  text.erase(0, text.find_first_not_of(' '));
  return text;
}

}  // namespace

bool is_text(InputFile& file) {
  const ByteView head = file.peek(head_size);
  std::string text;
  decode(head, encoding_of(head), text);
  const auto is_control = [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r'); };
  // A log of a serial port may start with a little junk.
  return static_cast<size_t>(std::ranges::count_if(text, is_control)) <= 2 + text.size() / 25;
}

TextLines::TextLines(InputFile file)
    : file_(std::move(file)), encoding_(encoding_of(file_.peek(head_size))) {}

std::optional<Line> TextLines::next() {
  const auto is_line_end = [](char c) { return c == '\n' || c == '\r'; };
  while (true) {
    const std::string_view rest = std::string_view(decoded_).substr(position_);
    const auto length = static_cast<size_t>(std::ranges::find_if(rest, is_line_end) - rest.begin());
    if (length > longest_line) {
      throw file_.bad_data(fmt::format("line {} is longer than {} bytes; save one sample a line",
                                       lines_read_ + 1, longest_line));
    }
    if (length == rest.size()) {
      if (decode_more()) continue;
      if (length == 0) return std::nullopt;
      decoded_ += '\n';
      continue;
    }
    position_ += length + 1;
    // CR LF is one line end, and so is the CR CR LF that text mode makes of it.
    const bool follows_return = std::exchange(after_return_, rest[length] == '\r');
    if (length == 0 && follows_return &&
        (rest[0] == '\n' || (rest.size() > 1 && rest[1] == '\n'))) {
      continue;
    }
    return Line{++lines_read_, tidied(rest.substr(0, length))};
  }
}

bool TextLines::decode_more() {
  const ByteView bytes = file_.peek(longest_line);
  if (bytes.empty()) return false;
  decoded_.erase(0, std::exchange(position_, 0));
  decode(bytes, encoding_, decoded_);
  file_.skip(bytes.size());
  return true;
}

}  // namespace vitals::table
