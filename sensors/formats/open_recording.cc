#include "sensors/formats/open_recording.h"

#include <array>

#include "sensors/formats/novelda/radar_recording.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/sound/sound_recording.h"
#include "sensors/formats/table/table_recording.h"
#include "sensors/formats/table/text_lines.h"
#include "sensors/formats/video/video_recording.h"
#include "sensors/formats/vrec/vrec_recording.h"

namespace vitals {
namespace {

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

// What a text table holds is yet to be decided.
std::variant<std::unique_ptr<Recording>, table::ShapedTable> open_any_format(
    const std::filesystem::path& path, const RecordingOptions& options, WarningHandler warn) {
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
  return table::ShapedTable(std::move(file), options);
}

}  // namespace

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOptions& options, WarningHandler warn) {
  auto opened = open_any_format(path, options, warn);
  auto* text = std::get_if<table::ShapedTable>(&opened);
  if (text == nullptr) return std::move(std::get<0>(opened));
  return table::open_table(std::move(*text), options, std::move(warn));
}

std::variant<std::unique_ptr<Recording>, table::ValueTable> open_recording_or_values(
    const std::filesystem::path& path, const RecordingOptions& options, WarningHandler warn) {
  auto opened = open_any_format(path, options, warn);
  auto* text = std::get_if<table::ShapedTable>(&opened);
  if (text == nullptr) return std::move(std::get<0>(opened));
  if (!options.kind && table::ValueTable::recognises(text->shape())) {
    return table::ValueTable(std::move(*text), options, std::move(warn));
  }
  return table::open_table(std::move(*text), options, std::move(warn));
}

}  // namespace vitals
