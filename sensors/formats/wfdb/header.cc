#include "sensors/formats/wfdb/header.h"

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/recording/header_text.h"
#include "sensors/formats/table/text_lines.h"

namespace vitals::wfdb {
namespace {

// Removes the first `mark` and all after it, and returns the latter.
std::string_view take_suffix(std::string_view& text, char mark) {
  const size_t at = text.find(mark);
  if (at == text.npos) return {};
  const std::string_view suffix = text.substr(at + 1);
  text = text.substr(0, at);
  return suffix;
}

class HeaderParser {
 public:
  explicit HeaderParser(const std::filesystem::path& path) : lines_(InputFile(path)) {}

  Header parse() {
    constexpr double most_signals = 2000;
    constexpr double most_segments = 100'000;
    Header header{.path = lines_.file().path()};
    next_line("a line for the record");
    std::string_view name = word();
    const size_t segments = number(take_suffix(name, '/'), "number of segments", 1, most_segments,
                                   std::optional<size_t>(0));
    const auto signals = number<size_t>(word(), "number of signals", 0, most_signals);
    std::string_view rate = word();
    header.frame_rate_hz = number<double>(take_until(rate, "/("), "sampling frequency", 1e-6,
                                          channels::fastest_channel_hz, header.frame_rate_hz);
    header.frames = frames(word(), 0);
    const std::string_view time = word();
    header.start_time = start_at(parse_date(word(), DateOrder::day_first), time);

    while (header.segments.size() < segments) {
      next_line(fmt::format("{} lines of segments", segments));
      SegmentLine& segment = header.segments.emplace_back();
      segment.name = file_name();
      segment.frames = frames(word(), std::nullopt);
    }
    while (segments == 0 && header.signals.size() < signals) {
      next_line(fmt::format("{} lines of signals", signals));
      header.signals.push_back(signal_line(header.frame_rate_hz));
    }
    return header;
  }

 private:
  void next_line(std::string_view wanted) {
    while (auto line = lines_.next()) {
      line_ = std::move(*line);
      rest_ = unpadded(line_.text);
      if (!rest_.empty() && !rest_.starts_with('#')) return;
    }
    throw lines_.file().bad_data(
        fmt::format("the WFDB header is cut short: it should have {}; copy it again", wanted));
  }

  std::string_view word() {
    const std::string_view taken = take_until(rest_, " \t");
    rest_ = unpadded(rest_);
    return taken;
  }

  Error flaw(std::string_view what, std::string_view text) const {
    return lines_.file().bad_data(
        fmt::format("line {} of the WFDB header has '{}' for its {}; correct it, or copy the "
                    "header again",
                    line_.number, printable(text), what));
  }

  template <class Number>
  Number number(std::string_view text, std::string_view what, double low, double high,
                std::optional<Number> if_absent = std::nullopt) const {
    if (text.empty() && if_absent) return *if_absent;
    const auto value = number_in<Number>(text);
    if (!value || static_cast<double>(*value) < low || static_cast<double>(*value) > high) {
      throw flaw(what, text);
    }
    return *value;
  }

  uint64_t frames(std::string_view text, std::optional<uint64_t> if_absent) const {
    return number(text, "number of samples", 0, 1e12, if_absent);
  }

  // A header that could name any path would let a daemon's client read what it may not.
  std::string file_name() {
    const std::string_view name = word();
    if (name.find('/') != name.npos) throw flaw("file, which must lie beside the header", name);
    return std::string(name);
  }

  SignalLine signal_line(double frame_rate_hz) {
    constexpr double largest = 1e100;
    SignalLine signal;
    signal.file = file_name();
    std::string_view format = word();  // FORMATxSAMPLES:SKEW+OFFSET
    signal.offset = number<uint64_t>(take_suffix(format, '+'), "offset", 0, 1e12, 0);
    signal.skew_frames = number<uint32_t>(take_suffix(format, ':'), "skew", 0, 1e9, 0);
    signal.samples_per_frame =
        number<uint32_t>(take_suffix(format, 'x'), "samples in a frame", 1,
                         std::min(1e5, channels::fastest_channel_hz / frame_rate_hz), 1);
    signal.format = number<int>(format, "format", 0, 999);

    std::string_view gain = word();  // GAIN(BASELINE)/UNIT
    if (const std::string_view unit = take_suffix(gain, '/'); !unit.empty()) signal.unit = unit;
    std::string_view baseline = take_suffix(gain, '(');
    const auto stated_gain = number<double>(gain, "gain", -largest, largest, 0);
    if (stated_gain != 0) signal.gain = stated_gain;
    word();  // the resolution
    const auto zero = number<double>(word(), "ADC zero", -largest, largest, 0);
    signal.baseline =
        number<double>(take_until(baseline, ")"), "baseline", -largest, largest, zero);
    signal.initial = number<double>(word(), "initial value", -largest, largest, zero);
    word();  // the checksum
    word();  // the block size
    signal.label = rest_;
    return signal;
  }

  table::TextLines lines_;
  table::Line line_;
  std::string_view rest_;  // of that line
};

}  // namespace

Header read_header(const std::filesystem::path& path) {
  std::error_code ignored;
  if (is_other(status(path, ignored))) {
    throw Error(Error::Kind::bad_data, about(path, "a WFDB header must be a file, not a pipe"));
  }
  return HeaderParser(path).parse();
}

}  // namespace vitals::wfdb
