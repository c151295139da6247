#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/channels/channel_file.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/recording.h"
#include "sensors/formats/recording/seekable_file.h"

// EDF, EDF+, and BDF, which has 24 bits a sample. EDFlib is not used to read them: it refuses
// EDF+D and many headers that recorders write, and it cannot serve several threads.
namespace vitals::edf {

inline constexpr size_t fixed_header_bytes = 256;
inline constexpr std::string_view annotations_label = "EDF Annotations";

struct SignalHeader {
  channels::Channel channel{};
  uint64_t offset = 0;  // of its bytes within a record
  size_t samples = 0;   // in a record
  // physical = gain * digital + bias. There is no gain if the header's ranges are unusable.
  std::optional<double> gain{};
  double bias = 0;
};

struct Header {
  std::string format{};  // such as "EDF+"
  size_t sample_bytes = 2;
  bool is_discontinuous = false;
  bool is_from_vitalsd = false;
  std::optional<StartTime> start_time{};
  uint64_t bytes = 0;
  uint64_t records = 0;
  uint64_t record_bytes = 0;
  double record_s = 0;
  std::vector<SignalHeader> signals{};
  std::optional<SignalHeader> annotations{};  // the first such signal, which has the records' times

  uint64_t offset_of(const SignalHeader& signal, uint64_t record) const {
    return bytes + record * record_bytes + signal.offset;
  }
};

// Consumes nothing.
bool recognises(InputFile& file);

// Throws Error, also unless the file is as long as the header says.
Header read_header(const SeekableFile& file, const WarningHandler& warn);

// The header, if `path` is a sound EDF+ file with annotations and no signal, such as a scoring.
std::optional<Header> header_of_annotations(const std::filesystem::path& path);

}  // namespace vitals::edf
