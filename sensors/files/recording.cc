#include "sensors/files/recording.h"

#include <array>

#include <fmt/format.h>

#include "sensors/files/input_file.h"
#include "sensors/files/novelda/radar_recording.h"
#include "sensors/files/sound/sound_recording.h"
#include "sensors/files/table/table_recording.h"
#include "sensors/files/table/text_lines.h"
#include "sensors/files/video/video_recording.h"
#include "sensors/files/vrec/vrec_recording.h"
#include "sensors/sound/chirp.h"

namespace vitals {
namespace {

using Option = RecordingOptions::Option;

struct OptionName {
  std::string_view flag;
  std::string_view key;
};

OptionName names_for(Option option) {
  constexpr std::array<OptionName, 9> names{{{"--kind", "kind"},
                                             {"--rate", "rate_hz"},
                                             {"--layout", "layout"},
                                             {"--range-start", "range_start_m"},
                                             {"--carrier", "carrier_hz"},
                                             {"--column", "column"},
                                             {"--time-column", "time_column"},
                                             {"--decimal", "decimal"},
                                             {"--chirp", "chirp"}}};
  return names.at(static_cast<size_t>(option));
}

// Refuses, by name, the formats that people are likely to try.
void refuse_foreign_format(InputFile& file) {
  struct Signature {
    size_t offset;
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::string_view lossy =
      "this sound is compressed with loss, which removes a chirp; record it as WAV or FLAC";
  constexpr std::string_view workbook =
      "this is a workbook or an archive; save it as CSV, or unpack it";
  constexpr std::array<Signature, 7> signatures{{
      {0, "OggS", lossy},
      {0, "ID3\x03", lossy},
      {0, "PK\x03\x04", workbook},
      {0, "\xD0\xCF\x11\xE0", workbook},
      {0, "\x1F\x8B\x08", "this is compressed; unpack it with gunzip"},
      {0, "MATLAB ", "this is a MATLAB file; save the signal as CSV"},
      {0, "\x93NUMPY", "this is a NumPy file; save the signal as CSV"},
  }};
  const std::string_view head = as_text(file.peek(16));
  for (const auto& [offset, magic, advice] : signatures) {
    if (head.size() > offset && head.substr(offset).starts_with(magic)) throw file.bad_data(advice);
  }
}

}  // namespace

std::string RecordingOptions::name_of(Option option) const {
  return std::string(from_flags ? names_for(option).flag : names_for(option).key);
}

Error RecordingOptions::error(Option option, const std::string& message) const {
  return invalid_argument(message, from_flags ? "" : name_of(option));
}

void RecordingOptions::check() const {
  const auto check_range = [&](Option option, std::optional<double> value, double low, double high,
                               std::string_view unit) {
    if (!value || (*value >= low && *value <= high)) return;
    throw error(option, fmt::format("{} is {:g}, but must be from {:g} to {:g} {}", name_of(option),
                                    *value, low, high, unit));
  };
  check_range(Option::rate, rate_hz, 1, 100'000, "Hz");
  check_range(Option::range_start, range_start_m, -2, 100, "m");
  check_range(Option::carrier, carrier_hz, 1e8, 1e12, "Hz, such as 7.29e9");
  try {
    if (!chirp.empty()) parse_chirp(chirp);
  } catch (const Error& cause) {
    throw error(Option::chirp, fmt::format("{}: {}", name_of(Option::chirp), cause.what()));
  }
}

double RecordingOptions::doppler_carrier_hz(const std::filesystem::path& path) const {
  if (carrier_hz) return *carrier_hz;
  throw error(
      Option::carrier,
      about(path,
            fmt::format(
                "the file does not tell the radar's frequency; give {} in Hz, such as 24.125e9",
                name_of(Option::carrier))));
}

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOptions& options, WarningHandler warn) {
  options.check();
  std::error_code ignored;
  if (is_directory(path, ignored)) return novelda::open_folder(path, options, std::move(warn));
  InputFile file(path);
  if (file.peek(1).empty()) throw file.bad_data("the file is empty");
  if (vrec::recognises(file)) return vrec::open_file(std::move(file), options, std::move(warn));
  if (sound::recognises(file)) return sound::open_file(file, options, std::move(warn));
  if (video::recognises(file)) return video::open_file(file, options, std::move(warn));
  if (novelda::recognises(file)) {
    return novelda::open_file(std::move(file), options, std::move(warn));
  }
  refuse_foreign_format(file);
  if (!table::is_text(file)) {
    throw file.bad_data(
        "this is neither a text table, WAV or FLAC sound, a video, nor a Novelda recording "
        "(datafloat, "
        "baseband, meta file or "
        "serial capture)");
  }
  return table::open_table(std::move(file), options, std::move(warn));
}

}  // namespace vitals
