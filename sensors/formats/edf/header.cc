#include "sensors/formats/edf/header.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/header_text.h"

namespace vitals::edf {
namespace {

constexpr std::string_view bdf_magic =
    "\xFF"
    "BIOSEMI";

struct Field {
  size_t offset;
  size_t width;
  std::string_view name{};
};

constexpr Field recording_field{88, 80};
constexpr Field date_field{168, 8};
constexpr Field time_field{176, 8};
constexpr Field reserved_field{192, 44};
constexpr Field records_field{236, 8, "number of records"};
constexpr Field duration_field{244, 8, "duration of a record"};
constexpr Field signals_field{252, 4, "number of signals"};
// These come once for each signal, all of one field together.
constexpr Field label_field{0, 16};
constexpr Field unit_field{96, 8};
constexpr Field physical_low_field{104, 8};
constexpr Field physical_high_field{112, 8};
constexpr Field digital_low_field{120, 8};
constexpr Field digital_high_field{128, 8};
constexpr Field samples_field{216, 8, "number of samples in a record"};

// Some recorders write their country's decimal comma.
std::optional<double> number_of(std::string_view field) {
  std::string text(field);
  std::ranges::replace(text, ',', '.');
  return number_in<double>(text);
}

// One of the header's two parts.
class Fields {
 public:
  Fields(const SeekableFile& file, uint64_t offset, size_t repeats)
      : file_(file),
        repeats_(repeats),
        bytes_(file.read_some(offset, repeats * fixed_header_bytes)) {
    if (bytes_.size() == repeats * fixed_header_bytes) return;
    throw file.bad_data(
        fmt::format("the file is cut short within its EDF header, after {} of {} bytes; copy it "
                    "again",
                    file.size(), offset + repeats * fixed_header_bytes));
  }

  std::string_view text(Field field, size_t index = 0) const {
    return unpadded(
        as_text(bytes_).substr(field.offset * repeats_ + index * field.width, field.width));
  }

  double number(Field field, double low, double high, size_t index = 0) const {
    const auto value = number_of(text(field, index));
    if (value && *value >= low && *value <= high) return *value;
    throw file_.bad_data(
        fmt::format("the EDF header is damaged: its {} is '{}'; export the file again", field.name,
                    printable(text(field, index))));
  }

 private:
  const SeekableFile& file_;
  size_t repeats_;
  Bytes bytes_;
};

std::optional<StartTime> start_of(const Fields& fields) {
  using std::chrono::years;
  auto date = parse_date(fields.text(date_field), DateOrder::day_first);
  // Two digits stand for 1985 to 2084. EDF+ also has all four, or an X for a date that is withheld.
  if (date && date->year() < std::chrono::year(100)) {
    *date += years(date->year() < std::chrono::year(85) ? 2000 : 1900);
  }
  std::string_view recording = fields.text(recording_field);
  if (take_until(recording, " ") == "Startdate") {
    const std::string_view full = take_until(recording, " ");
    const auto year = number_in<uint16_t>(full.substr(full.rfind('-') + 1));
    if (date && year >= 1900 && year <= 9999) {
      date = std::chrono::year(*year) / date->month() / date->day();
    }
    if (full == "X" && date == std::chrono::year(1985) / 1 / 1) date.reset();
  }
  return start_at(date, fields.text(time_field));
}

SignalHeader signal_at(const Fields& fields, size_t index) {
  // No real record is as large, and one is held in memory.
  constexpr double most_samples = 4e6;
  SignalHeader signal;
  signal.channel.label = fields.text(label_field, index);
  signal.channel.unit = fields.text(unit_field, index);
  signal.samples = static_cast<size_t>(fields.number(samples_field, 0, most_samples, index));
  const auto bound = [&](Field field) {
    return number_of(fields.text(field, index)).value_or(NAN);
  };
  const double gain = (bound(physical_high_field) - bound(physical_low_field)) /
                      (bound(digital_high_field) - bound(digital_low_field));
  if (std::isnormal(gain)) {
    signal.gain = gain;
    signal.bias = bound(physical_low_field) - gain * bound(digital_low_field);
  }
  return signal;
}

void read_signals(const SeekableFile& file, size_t count, Header& header) {
  const Fields fields(file, fixed_header_bytes, count);
  for (size_t index = 0; index < count; ++index) {
    SignalHeader signal = signal_at(fields, index);
    signal.offset = header.record_bytes;
    header.record_bytes += signal.samples * header.sample_bytes;
    if (signal.samples == 0) continue;
    if (signal.channel.label.ends_with(annotations_label.substr(1))) {  // "BDF Annotations" too
      if (!header.annotations) header.annotations = signal;
      continue;
    }
    signal.channel.rate_hz = static_cast<double>(signal.samples) / header.record_s;
    if (!(signal.channel.rate_hz <= channels::fastest_channel_hz)) {
      throw file.bad_data(fmt::format(
          "the EDF header is damaged: it puts {} samples in {:g} s; export the file again",
          signal.samples, header.record_s));
    }
    header.signals.push_back(std::move(signal));
  }
}

// A recorder writes -1 until it has finished.
uint64_t count_records(const SeekableFile& file, const Header& header, double stated,
                       const WarningHandler& warn) {
  const uint64_t data_bytes = file.size() - header.bytes;
  const uint64_t held = data_bytes / std::max<uint64_t>(header.record_bytes, 1);
  if (stated >= 0 && stated != static_cast<double>(held)) {
    throw file.bad_data(fmt::format(
        "the file is {}: its header promises {:.0f} records, but it holds {}; copy it again, or to "
        "read what is there, put -1 for the number of records in bytes 237 to 244",
        stated > static_cast<double>(held) ? "cut short" : "longer than it says", stated, held));
  }
  if (held == 0 || header.record_bytes == 0) {
    throw file.bad_data("the file is cut short: it holds no whole record; copy it again");
  }
  if (const uint64_t rest = data_bytes % header.record_bytes; rest > 0) {
    warn(about(file.path(), fmt::format("bytes after the last whole record, left out: {}", rest)));
  }
  return held;
}

}  // namespace

bool recognises(InputFile& file) {
  const std::string_view head = as_text(file.peek(fixed_header_bytes));
  if (head.starts_with(bdf_magic)) return true;
  // A text table may also start with a 0 and blanks, but its first line soon ends.
  return head.size() > 8 && head.starts_with('0') && unpadded(head.substr(0, 8)) == "0" &&
         head.find_first_of("\r\n") == head.npos;
}

Header read_header(const SeekableFile& file, const WarningHandler& warn) {
  const Fields fields(file, 0, 1);
  const bool is_bdf = fields.text({0, bdf_magic.size()}) == bdf_magic;
  const auto count = static_cast<size_t>(fields.number(signals_field, 1, 9999));
  const std::string_view variant = fields.text(reserved_field).substr(0, 5);
  Header header;
  header.format = is_bdf ? "BDF" : "EDF";
  header.sample_bytes = is_bdf ? 3 : 2;
  header.is_discontinuous = variant.ends_with("DF+D");
  header.is_from_vitalsd = fields.text(recording_field).find(" vitalsd") != variant.npos;
  header.start_time = start_of(fields);
  header.bytes = (count + 1) * fixed_header_bytes;
  header.record_s = fields.number(duration_field, 0, channels::longest_recording_s);
  read_signals(file, count, header);
  if (header.annotations) header.format += header.is_discontinuous ? "+D" : "+";
  header.records = count_records(file, header, fields.number(records_field, -1, 1e8), warn);
  return header;
}

std::optional<Header> header_of_annotations(const std::filesystem::path& path) {
  try {
    Header header = read_header(SeekableFile(path), [](const std::string& /*warning*/) {});
    if (header.signals.empty()) return header;
  } catch (const Error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace vitals::edf
