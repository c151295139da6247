#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "sensors/formats/novelda/meta_file.h"
#include "sensors/formats/novelda/record_file.h"

namespace vitals::novelda {

// One recording, which may be split over several files.
struct Folder {
  FileType type{};
  std::vector<std::filesystem::path> files{};  // in order of time; at least one
  std::optional<double> rate_hz{};
};

// Throws Error if `path` holds no recording, or files that do not belong together.
Folder scan_folder(const std::filesystem::path& path, const WarningHandler& warn);

// Whether the vendor's tools made this folder for one recording: it has a meta file, or their name.
bool is_recording_folder(const std::filesystem::path& path);

// Whether scan_folder() would take all of `files`, which are in one folder, for one recording.
bool are_parts_of_one_recording(const std::vector<std::filesystem::path>& files);

// The rate from the meta file beside `data_file`, if there is one that lists it.
std::optional<double> rate_from_meta_file(const std::filesystem::path& data_file);

}  // namespace vitals::novelda
