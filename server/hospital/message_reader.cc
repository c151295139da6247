#include "server/hospital/message_reader.h"

#include <algorithm>
#include <set>

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_split.h>
#include <absl/time/time.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/core/byte_order_mark.h"

namespace vitals::hl7 {
namespace {

// Their places in MSH-1 and MSH-2.
enum Delimiter : size_t { of_fields, of_components, of_repetitions, of_escapes, of_subcomponents };
constexpr size_t delimiter_count = 5;
constexpr size_t most_segments = 1000;

std::vector<std::string> split(std::string_view text, char delimiter) {
  return absl::StrSplit(std::string(text), delimiter);
}

std::string as_utf8(std::string text) {
  std::ranges::replace_if(text, [](unsigned char byte) { return byte < ' '; }, ' ');
  if (printable(text, text.size()) == text) return text;
  std::string converted;
  for (const unsigned char byte : text) {
    if (byte >= 0x80) converted += static_cast<char>(0xC0 | byte >> 6);
    converted += static_cast<char>(byte >= 0x80 ? 0x80 | (byte & 0x3F) : byte);
  }
  return printable(converted, converted.size());
}

}  // namespace

Segment::Segment(std::string_view line, std::string delimiters)
    : delimiters_(std::move(delimiters)), fields_(split(line, delimiters_[of_fields])) {
  if (name() == "MSH") fields_.emplace(fields_.begin() + 1);  // the delimiter itself is MSH-1
}

std::vector<Components> Segment::repetitions(size_t field) const {
  std::vector<Components> all;
  if (field >= fields_.size()) return all;
  for (const std::string& repetition : split(fields_[field], delimiters_[of_repetitions])) {
    std::vector<std::string> texts = split(repetition, delimiters_[of_components]);
    for (std::string& text : texts) {
      text.erase(std::min(text.find(delimiters_[of_subcomponents]), text.size()));
      text = text == "\"\"" ? "" : as_utf8(unescaped(text));
      absl::StripAsciiWhitespace(&text);
    }
    all.emplace_back(std::move(texts));
  }
  return all;
}

Components Segment::field(size_t number) const {
  const std::vector<Components> all = repetitions(number);
  return all.empty() ? Components() : all.front();
}

std::string Segment::unescaped(std::string_view text) const {
  constexpr std::string_view escapes = "FSRET";  // in the order of the delimiters
  const std::vector<std::string> pieces = split(text, delimiters_[of_escapes]);
  std::string plain;
  for (size_t i = 0; i < pieces.size(); ++i) {
    const std::string& piece = pieces[i];
    if (i % 2 == 0) {
      plain += piece;
    } else if (i + 1 == pieces.size()) {
      plain += delimiters_[of_escapes] + piece;  // it was never closed
    } else if (piece.size() == 1 && escapes.find(piece) != std::string_view::npos) {
      plain += delimiters_[escapes.find(piece)];
    } else if (piece.starts_with('X') && piece.size() % 2 == 1 &&
               std::all_of(piece.begin() + 1, piece.end(), absl::ascii_isxdigit)) {
      plain += absl::HexStringToBytes(piece.substr(1));
    }  // the others only lay text out
  }
  return plain;
}

Message::Message(std::string_view bytes) {
  bytes = without_byte_order_mark(bytes);
  bytes.remove_prefix(std::min(bytes.find_first_not_of(" \r\n"), bytes.size()));
  if (bytes.starts_with("MSH")) delimiters_ = bytes.substr(3, delimiter_count);
  if (std::set(delimiters_.begin(), delimiters_.end()).size() != delimiter_count ||
      !std::ranges::all_of(delimiters_, absl::ascii_ispunct)) {
    throw Error(Error::Kind::bad_data, "this is not HL7 v2; begin it with MSH and five delimiters");
  }
  const std::vector<std::string> lines =
      absl::StrSplit(std::string(bytes), absl::ByAnyChar("\r\n"), absl::SkipEmpty());
  if (lines.size() > most_segments) {
    throw Error(Error::Kind::over_limit, "it has more than 1000 segments, which is the limit");
  }
  for (const std::string& line : lines) segments_.emplace_back(line, delimiters_);
}

Segment Message::find(std::string_view name, size_t how_many_before) const {
  for (const Segment& each : segments_) {
    if (each.name() == name && how_many_before-- == 0) return each;
  }
  return {"", delimiters_};
}

std::optional<WallTime> parse_time(std::string_view text) {
  constexpr size_t date_digits = 8;
  constexpr size_t all_digits = 14;
  constexpr int earliest_year = 1900;
  constexpr int latest_year = 2100;
  const std::string zone(text.substr(std::min(text.find_first_of("+-"), text.size())));
  std::string digits(text.substr(0, text.find_first_of(".+-")));
  if (digits.size() < date_digits || digits.size() > all_digits || digits.size() % 2 != 0)
    return {};
  digits.resize(all_digits, '0');
  digits.insert(4, "-");  // or the year would take every digit
  absl::Time time;
  if (!absl::ParseTime(zone.empty() ? "%Y-%m%d%H%M%S" : "%Y-%m%d%H%M%S%z", digits + zone, &time,
                       nullptr)) {
    return {};
  }
  // Systems write the year 1 or 9999 for "unknown", and spans from those would overflow.
  const auto start_of = [](int year) {
    return absl::FromCivil(absl::CivilYear(year), absl::UTCTimeZone());
  };
  if (time < start_of(earliest_year) || time >= start_of(latest_year)) return {};
  if (!zone.empty()) return absl::ToChronoTime(time);
  const auto local = absl::LocalTimeZone().At(absl::ToCivilSecond(time, absl::UTCTimeZone()));
  if (local.kind == absl::TimeZone::TimeInfo::REPEATED) return {};
  return absl::ToChronoTime(local.pre);
}

}  // namespace vitals::hl7
