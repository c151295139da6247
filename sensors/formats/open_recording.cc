#include "sensors/formats/open_recording.h"

#include <array>

#include "sensors/formats/channels/channel_choice.h"
#include "sensors/formats/channels/channel_recording.h"
#include "sensors/formats/channels/saturation.h"
#include "sensors/formats/edf/edf_file.h"
#include "sensors/formats/edf/header.h"
#include "sensors/formats/novelda/radar_recording.h"
#include "sensors/formats/npy/array_recording.h"
#include "sensors/formats/recording/belt_scale.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/sound/lossy_sound.h"
#include "sensors/formats/sound/sound_recording.h"
#include "sensors/formats/table/table_recording.h"
#include "sensors/formats/table/text_lines.h"
#include "sensors/formats/table/value_table.h"
#include "sensors/formats/video/video_recording.h"
#include "sensors/formats/vrec/vrec_recording.h"
#include "sensors/formats/wfdb/record.h"

namespace vitals {
namespace {

// Refuses, by name, the formats that people are likely to try.
void refuse_foreign_format(InputFile& file) {
  struct Signature {
    size_t offset;
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::string_view workbook =
      "this is a workbook or an archive; save it as CSV, or unpack it";
  constexpr std::array<Signature, 6> signatures{{
      {0, "PK\x03\x04", workbook},
      {0, "\xD0\xCF\x11\xE0", workbook},
      {0, "\x1F\x8B\x08", "this is compressed; unpack it with gunzip"},
      {0, "MATLAB ", "this is a MATLAB file; save the signal as CSV"},
      {0, "Obj\x01",
       "this is an Avro file, as from an Empatica EmbracePlus; export its BVP as CSV"},
      {0, "\x89HDF", "this is an HDF5 file; save the signal as CSV or .npy"},
  }};
  const std::string_view head = as_text(file.peek(16));
  for (const auto& [offset, magic, advice] : signatures) {
    if (head.size() > offset && head.substr(offset).starts_with(magic)) throw file.bad_data(advice);
  }
}

// A daemon checks where the path that it is given leads, but not where a record's other files do.
void refuse_links(const std::filesystem::path& header) {
  std::vector<std::filesystem::path> files = wfdb::parts_of(header);
  files.push_back(header);
  for (const std::filesystem::path& file : files) {
    std::error_code ignored;
    if (!is_symlink(file, ignored)) continue;
    throw invalid_argument(
        about(file, "a record that is replayed may have no links; copy the file"));
  }
}

using Channels = std::shared_ptr<const channels::ChannelFile>;
// What a text table or a file of channels holds is yet to be decided.
using Opened = std::variant<std::unique_ptr<Recording>, table::ShapedTable, Channels>;

Opened open_any_format(const std::filesystem::path& path, const RecordingOptions& options,
                       WarningHandler warn) {
  options.check();
  std::error_code ignored;
  if (is_directory(path, ignored)) return novelda::open_folder(path, options, std::move(warn));
  // A record's samples have no signature, and could look like anything.
  if (const auto header = wfdb::find_header(path)) {
    if (!options.from_flags) refuse_links(*header);
    return wfdb::open_record(*header);
  }
  InputFile file(path);
  if (file.peek(1).empty()) throw file.bad_data("the file is empty");
  if (vrec::recognises(file)) return vrec::open_file(std::move(file), options, std::move(warn));
  if (edf::recognises(file)) return edf::open_file(path, warn);
  if (npy::recognises(file)) return npy::open_file(file, options, std::move(warn));
  if (sound::recognises(file)) return sound::open_file(file, options, std::move(warn));
  sound::refuse_lossy_sound(file);
  if (video::recognises(file)) return video::open_file(file, options, std::move(warn));
  if (novelda::recognises(file)) {
    return novelda::open_file(std::move(file), options, std::move(warn));
  }
  refuse_foreign_format(file);
  if (!table::is_text(file)) {
    throw file.bad_data(
        "this is neither a text table, EDF, BDF, a NumPy array, WAV or FLAC sound, a video, nor a "
        "Novelda recording (datafloat, baseband, meta file or serial capture); if it is of a WFDB "
        "record, put its .hea file beside it");
  }
  return table::ShapedTable(std::move(file), options);
}

std::unique_ptr<Recording> signal_in(Opened opened, const RecordingOptions& options,
                                     WarningHandler warn) {
  if (auto* text = std::get_if<table::ShapedTable>(&opened)) {
    return table::open_table(std::move(*text), options, std::move(warn));
  }
  if (auto* file = std::get_if<Channels>(&opened)) {
    return channels::open_channels(*file, options, std::move(warn));
  }
  return std::move(std::get<0>(opened));
}

std::unique_ptr<Recording> scaled_signal_in(Opened opened, const std::filesystem::path& path,
                                            const RecordingOptions& options,
                                            const WarningHandler& warn) {
  auto recording = signal_in(std::move(opened), options, warn);
  if (recording->kind() != SensorKind::chest || recording->chest_unit() == ChestUnit::length) {
    return recording;
  }
  std::error_code ignored;
  if (is_other(status(path, ignored))) {
    warn(about(path,
               "a belt's scale cannot be found from a pipe, so its values are taken as "
               "millimetres; save it as a file first"));
    return recording;
  }
  const WarningHandler quiet = [](const std::string& /*warning*/) {};
  const auto survey = signal_in(open_any_format(path, options, quiet), options, quiet);
  return scaled_to_millimetres(std::move(recording), *survey);
}

}  // namespace

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOptions& options,
                                          const WarningHandler& warn) {
  return scaled_signal_in(open_any_format(path, options, warn), path, options, warn);
}

std::variant<std::unique_ptr<Recording>, std::unique_ptr<Values>> open_recording_or_values(
    const std::filesystem::path& path, const RecordingOptions& options, WarningHandler warn) {
  Opened opened = open_any_format(path, options, warn);
  auto* text = std::get_if<table::ShapedTable>(&opened);
  if (text != nullptr && !options.kind && table::ValueTable::recognises(text->shape())) {
    return std::make_unique<table::ValueTable>(std::move(*text), options, std::move(warn));
  }
  if (const auto* file = std::get_if<Channels>(&opened)) {
    const auto channel = channels::saturation_alone((*file)->description(), options);
    if (channel) return channels::open_saturation(*file, *channel, std::move(warn));
  }
  return scaled_signal_in(std::move(opened), path, options, warn);
}

}  // namespace vitals
