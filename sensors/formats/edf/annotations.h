#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/recording/start_time.h"

namespace vitals {

struct Annotation {
  double onset_s = 0;  // from the start of the recording
  double duration_s = 0;
  std::string text{};
};

// Writes an EDF+ file of annotations alone, to be laid over the recording that began at `start`.
// EDF has no time zone, so `start` is what the recorder's clock showed. An existing file is
// replaced only if this function wrote it, so never a recording. Throws Error.
void write_edf_annotations(const std::filesystem::path& path, std::optional<StartTime> start,
                           double duration_s, std::vector<Annotation> annotations);

namespace edf {

// Those in one record's annotation signal, up to any damage. The first has no text, and its onset
// is that of the record.
std::vector<Annotation> parse_annotations(std::string_view bytes);

}  // namespace edf
}  // namespace vitals
