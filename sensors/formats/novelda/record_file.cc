#include "sensors/formats/novelda/record_file.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include <fmt/format.h>

namespace vitals::novelda {
namespace {

using x4::RecordType;

constexpr size_t head_size = 65536;
constexpr size_t two_longest_records = 2 * (24 + 4 * x4::most_bins(x4::Layout::rf));

RecordType record_type(FileType type) {
  if (type == FileType::datafloat) return RecordType::floats;
  return type == FileType::baseband_iq ? RecordType::baseband_iq : RecordType::baseband_power_phase;
}

// Whether a header starts `bytes`, and another of the same size follows if there is room for one.
bool starts_with_records(RecordType type, ByteView bytes) {
  const auto size = x4::record_size(type, bytes);
  if (!size) return false;
  if (bytes.size() < *size + x4::header_size(type)) return true;
  return x4::record_size(type, bytes.subspan(*size)) == size;
}

// The two baseband forms have the same header. Power is never negative, and phase fills a turn.
FileType baseband_type(ByteView head, const std::filesystem::path& path) {
  constexpr auto turn = static_cast<float>(2.001 * std::numbers::pi);
  float least_phase = 0;
  float most_phase = 0;
  while (const auto size = x4::record_size(RecordType::baseband_iq, head)) {
    if (*size > head.size()) break;
    const auto values = x4::parse_record(RecordType::baseband_iq, head).values;
    const size_t bins = values.size() / 2;
    for (size_t bin = 0; bin < bins; ++bin) {
      if (values[bin] < 0) return FileType::baseband_iq;
      least_phase = std::min(least_phase, values[bins + bin]);
      most_phase = std::max(most_phase, values[bins + bin]);
    }
    head = head.subspan(*size);
  }
  const float spread = most_phase - least_phase;
  const bool is_phase = spread > 2 && spread <= turn;  // Q values stay within 1 of zero
  const bool named_so = path.filename().string().find("baseband_ap") != std::string::npos;
  return is_phase || named_so ? FileType::baseband_power_phase : FileType::baseband_iq;
}

bool holds_frame_packet(ByteView head) {
  x4::Decoder decoder;
  decoder.feed(head);
  while (const auto message = decoder.next()) {
    if (std::holds_alternative<x4::Record>(*message)) return true;
  }
  return false;
}

}  // namespace

std::string_view to_string(FileType type) {
  constexpr std::array names{"Novelda datafloat", "Novelda baseband I/Q",
                             "Novelda baseband amplitude/phase", "X4 serial capture"};
  return names.at(static_cast<size_t>(type));
}

std::optional<FileType> detect_file_type(InputFile& file) {
  const ByteView head = file.peek(head_size);
  if (x4::record_size(RecordType::baseband_iq, head)) return baseband_type(head, file.path());
  if (starts_with_records(RecordType::floats, head)) return FileType::datafloat;
  if (holds_frame_packet(head)) return FileType::serial_capture;
  return std::nullopt;
}

RecordFile::RecordFile(InputFile file, FileType type, WarningHandler warn)
    : file_(std::move(file)), type_(type), warn_(std::move(warn)) {}

std::optional<x4::Record> RecordFile::next() {
  auto record = type_ == FileType::serial_capture ? next_captured() : next_stored();
  if (record) return record;
  if (damaged_bytes_ > 0) {
    warn_(
        file_.about(fmt::format("{} bytes belong to no record and were left out", damaged_bytes_)));
  }
  if (cut_off_bytes_ > 0) {
    warn_(file_.about(
        fmt::format("the last record is cut off after {} bytes and was left out", cut_off_bytes_)));
  }
  return std::nullopt;
}

// A header is easily imitated by damaged data, so a new size needs a second header to confirm it.
bool RecordFile::is_at_record() {
  const RecordType type = record_type(type_);
  const ByteView ahead = file_.peek(two_longest_records);
  const auto size = x4::record_size(type, ahead);
  return size && (record_size_ == 0 || size == record_size_ || starts_with_records(type, ahead));
}

std::optional<x4::Record> RecordFile::next_stored() {
  const RecordType type = record_type(type_);
  const size_t header_size = x4::header_size(type);
  while (file_.peek(header_size).size() == header_size && !is_at_record()) {
    file_.skip(1);
    ++damaged_bytes_;
  }
  const ByteView ahead = file_.peek(two_longest_records);
  const auto size = x4::record_size(type, ahead);
  if (!size || *size > ahead.size()) {
    cut_off_bytes_ = ahead.size();
    return std::nullopt;
  }
  record_size_ = *size;
  file_.skip(*size);
  return x4::parse_record(type, ahead);
}

std::optional<x4::Record> RecordFile::next_captured() {
  while (true) {
    while (auto message = decoder_.next()) {
      if (auto* record = std::get_if<x4::Record>(&*message)) return std::move(*record);
    }
    const ByteView bytes = file_.peek(head_size);
    if (bytes.empty()) break;
    decoder_.feed(bytes);
    file_.skip(bytes.size());
  }
  damaged_bytes_ = decoder_.skipped_bytes();
  cut_off_bytes_ = decoder_.pending_bytes();
  return std::nullopt;
}

}  // namespace vitals::novelda
