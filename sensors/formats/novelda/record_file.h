#pragma once

#include <optional>
#include <string_view>

#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"
#include "sensors/formats/x4/framing.h"

namespace vitals::novelda {

enum class FileType { datafloat, baseband_iq, baseband_power_phase, serial_capture };

std::string_view to_string(FileType type);

// Empty if `file` holds no radar frames. Consumes nothing.
std::optional<FileType> detect_file_type(InputFile& file);

// The records of one data file, or the frames in a capture of a module's serial output.
class RecordFile {
 public:
  RecordFile(InputFile file, FileType type, WarningHandler warn);

  // Empty at the end, after which it must not be called. Damaged bytes are passed over.
  std::optional<x4::Record> next();
  const InputFile& file() const { return file_; }

 private:
  std::optional<x4::Record> next_stored();
  std::optional<x4::Record> next_captured();
  bool is_at_record();

  InputFile file_;
  FileType type_;
  WarningHandler warn_;
  x4::Decoder decoder_;
  size_t record_size_ = 0;  // of the record before
  uint64_t damaged_bytes_ = 0;
  uint64_t cut_off_bytes_ = 0;
};

}  // namespace vitals::novelda
