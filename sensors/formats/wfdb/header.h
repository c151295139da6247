#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/recording/start_time.h"

// PhysioNet's records: a header of text, and the files of samples that it names.
namespace vitals::wfdb {

// In place of a file's or a segment's name, where there are no samples.
inline constexpr std::string_view no_file = "~";

struct SignalLine {
  std::string file{};
  int format = 0;
  uint32_t samples_per_frame = 1;
  uint32_t skew_frames = 0;  // those in the file before the record starts
  uint64_t offset = 0;       // of the first sample: in bytes, or for FLAC in samples
  // physical = (digital - baseline) / gain
  double gain = 200;
  double baseline = 0;
  double initial = 0;  // to which the differences of format 8 are added
  std::string unit = "mV";
  std::string label{};
};

struct SegmentLine {
  std::string name{};
  uint64_t frames = 0;
};

// It has either signals or segments, each of which is a record with a header of its own.
struct Header {
  std::filesystem::path path{};
  double frame_rate_hz = 250;
  uint64_t frames = 0;  // 0 if it does not say
  std::optional<StartTime> start_time{};
  std::vector<SignalLine> signals{};
  std::vector<SegmentLine> segments{};

  std::filesystem::path path_of(const SignalLine& signal) const {
    return path.parent_path() / signal.file;
  }
  std::filesystem::path path_of(const SegmentLine& segment) const {
    return path.parent_path() / (segment.name + ".hea");
  }
};

// Throws Error. The names in it are of files in its own folder.
Header read_header(const std::filesystem::path& path);

}  // namespace vitals::wfdb
