#include "sensors/formats/novelda/folder.h"

#include <algorithm>
#include <cstring>
#include <map>

#include <fmt/format.h>

#include "pipeline/core/printable.h"

namespace vitals::novelda {
namespace {

namespace fs = std::filesystem;

// In natural order: part2 comes before part10.
std::vector<fs::path> files_in(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    std::error_code ignored;
    if (entry.is_regular_file(ignored)) files.push_back(entry.path());
  }
  if (error)
    throw Error(Error::Kind::unavailable, about(folder, "cannot list: " + error.message()));
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return files;
}

bool lists(const MetaFile& meta, const fs::path& file) {
  return std::ranges::count(meta.file_names, file.filename().string()) > 0;
}

// The vendor's tools name each part of a recording "xethru_TYPE_TIME.dat".
bool has_vendor_name(const fs::path& file) {
  return file.filename().string().starts_with("xethru_");
}

void keep_listed_files(const MetaFile& meta, const fs::path& path, Folder& folder,
                       const WarningHandler& warn) {
  for (const std::string& name : meta.file_names) {
    std::error_code ignored;
    if (!fs::exists(path / name, ignored)) {
      warn(about(path, fmt::format("the meta file lists {}, which is missing", printable(name))));
    }
  }
  if (std::ranges::none_of(folder.files, [&](const auto& file) { return lists(meta, file); }))
    return;
  std::erase_if(folder.files, [&](const fs::path& file) {
    if (lists(meta, file)) return false;
    warn(about(file, "left out, as the meta file does not list it"));
    return true;
  });
}

}  // namespace

Folder scan_folder(const fs::path& path, const WarningHandler& warn) {
  std::optional<MetaFile> meta;
  std::map<FileType, std::vector<fs::path>> data;
  for (const fs::path& name : files_in(path)) {
    InputFile file(name);
    if (is_meta_file(file)) {
      meta = read_meta_file(std::move(file));
    } else if (const auto type = detect_file_type(file)) {
      data[*type].push_back(name);
    } else if (has_vendor_name(name) && name.extension() == ".dat") {
      warn(file.about("left out, as it holds no radar frames"));
    }
  }
  if (data.empty()) {
    throw Error(Error::Kind::bad_data,
                about(path,
                      "no Novelda datafloat or baseband file is in this folder; name one "
                      "recording's folder, or a file"));
  }
  Folder folder{.type = data.begin()->first, .files = data.begin()->second};
  if (meta) {
    keep_listed_files(*meta, path, folder, warn);
    folder.rate_hz = meta->rate_hz;
  } else if (folder.files.size() > 1 && !std::ranges::all_of(folder.files, has_vendor_name)) {
    throw invalid_argument(about(
        path, fmt::format("nothing says that these {} radar files are parts of one recording; name "
                          "one of them",
                          folder.files.size())));
  }
  if (data.size() > 1) {
    warn(about(path, fmt::format("holds several kinds of radar file; reading the {} ones. Name a "
                                 "file to read another",
                                 to_string(folder.type))));
  }
  return folder;
}

bool is_recording_folder(const fs::path& path) {
  std::error_code ignored;
  return weakly_canonical(path / "", ignored)
             .filename()
             .string()
             .starts_with("xethru_recording_") ||
         exists(path / "xethru_recording_meta.dat", ignored);
}

bool are_parts_of_one_recording(const std::vector<fs::path>& files) {
  const auto is_meta = [](const fs::path& name) {
    InputFile file(name);
    return is_meta_file(file);
  };
  const auto has_frames = [](const fs::path& name) {
    InputFile file(name);
    return detect_file_type(file).has_value();
  };
  try {
    if (std::ranges::any_of(files, is_meta)) return true;
    return (files.size() == 1 || std::ranges::all_of(files, has_vendor_name)) &&
           std::ranges::any_of(files, has_frames);
  } catch (const Error&) {
    return false;  // whoever reads that file will say why it cannot be
  }
}

std::optional<double> rate_from_meta_file(const fs::path& data_file) {
  const fs::path path = data_file.parent_path() / "xethru_recording_meta.dat";
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return std::nullopt;
  InputFile file(path);
  if (!is_meta_file(file)) return std::nullopt;
  const MetaFile meta = read_meta_file(std::move(file));
  const bool belongs =
      meta.file_names.empty() ? has_vendor_name(data_file) : lists(meta, data_file);
  return belongs ? meta.rate_hz : std::nullopt;
}

}  // namespace vitals::novelda
