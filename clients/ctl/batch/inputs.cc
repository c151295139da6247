#include "clients/ctl/batch/inputs.h"

#include <algorithm>
#include <cstring>
#include <set>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/edf/header.h"
#include "sensors/formats/novelda/folder.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/wfdb/record.h"

namespace vitals::batch {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

// The same for all ways to name a file.
fs::path identity_of(const fs::path& path) {
  std::error_code unreachable;
  const fs::path full = weakly_canonical(absolute(path, unreachable), unreachable);
  return unreachable ? path : full;
}

struct Listing {
  Paths files;
  Paths folders;

  // In natural order, without what is hidden. A link to a folder could lead in a circle.
  Listing(const fs::path& folder, std::error_code& error) {
    for (const auto& entry : fs::directory_iterator(folder, error)) {
      std::error_code ignored;
      if (entry.path().filename().string().starts_with('.') || entry.is_other(ignored)) continue;
      if (!entry.is_directory(ignored)) {
        files.push_back(entry.path());
      } else if (!entry.is_symlink(ignored)) {
        folders.push_back(entry.path());
      }
    }
    for (Paths* paths : {&files, &folders}) {
      std::ranges::sort(*paths, [](const fs::path& one, const fs::path& other) {
        return strverscmp(one.c_str(), other.c_str()) < 0;
      });
    }
  }
};

bool is_document(const fs::path& file) {
  static const std::set<std::string> extensions{
      ".md",  ".pdf", ".html", ".htm",  ".svg", ".png", ".jpg", ".jpeg", ".json", ".jsonl",
      ".xml", ".yml", ".yaml", ".docx", ".py",  ".m",   ".sh",  ".ini",  ".db",   ".ipynb"};
  static const std::set<std::string> stems{"readme",     "license",  "licence", "records",   "info",
                                           "annotators", "manifest", "md5sums", "sha256sums"};
  return extensions.contains(table::lower_case(file.extension().string())) ||
         stems.contains(table::lower_case(file.stem().string()));
}

// Such as "night.spo2.csv" beside "night.edf", or the scoring of a sleep study.
Paths sidecars_among(const Paths& files) {
  std::set<fs::path> stems;
  for (const fs::path& file : files) {
    if (!is_document(file)) stems.insert(file.stem());
  }
  Paths sidecars;
  std::ranges::copy_if(files, std::back_inserter(sidecars), [&](const fs::path& file) {
    return is_document(file) ||
           (file.stem().has_extension() && stems.contains(file.stem().stem())) ||
           edf::header_of_annotations(file);
  });
  return sidecars;
}

Paths without(Paths files, const Paths& unwanted) {
  const std::set<fs::path> set(unwanted.begin(), unwanted.end());
  std::erase_if(files, [&](const fs::path& file) { return set.contains(file); });
  return files;
}

bool is_radar_folder(const fs::path& folder, const Listing& listing) {
  return novelda::is_recording_folder(folder) ||
         novelda::are_parts_of_one_recording(without(listing.files, sidecars_among(listing.files)));
}

class Finder {
 public:
  explicit Finder(const std::vector<std::string>& left_out) {
    for (const std::string& path : left_out) {
      if (!path.empty()) taken_.insert(identity_of(path));
    }
  }

  void add(const fs::path& path) {
    std::error_code ignored;
    if (is_directory(path, ignored)) return add_folder(path, "");
    const fs::path file = wfdb::find_header(path).value_or(path);
    found_.push_back({file, file.stem()});
  }

  std::vector<Item> finish(const WarningHandler& warn) {
    leave_out_parts_of_records();
    std::vector<Item> items;
    std::set<std::string> names;
    for (const Item& item : found_) {
      if (!taken_.insert(identity_of(item.path)).second) continue;
      std::string name = item.name;
      for (int copy = 2; !names.insert(name).second; ++copy) {
        name = fmt::format("{}-{}", item.name, copy);
      }
      items.push_back({item.path, name});
    }
    std::erase_if(sidecars_,
                  [&](const fs::path& file) { return taken_.contains(identity_of(file)); });
    if (!sidecars_.empty()) {
      warn(fmt::format("files that seem to be no recordings, left out: {}; the first is {}",
                       sidecars_.size(), printable(sidecars_.front().string(), 1000)));
    }
    return items;
  }

 private:
  void add_folder(const fs::path& folder, const fs::path& name) {
    std::error_code error;
    const Listing listing(folder, error);
    // A folder that cannot be listed fails as a recording, with the cause.
    if (error || is_radar_folder(folder, listing)) {
      found_.push_back({folder, name.empty() ? identity_of(folder / "").filename() : name});
      return;
    }
    const Paths sidecars = sidecars_among(listing.files);
    std::ranges::copy(sidecars, std::back_inserter(sidecars_));
    for (const fs::path& file : without(listing.files, sidecars)) {
      found_.push_back({file, name / file.stem()});
    }
    for (const fs::path& inner : listing.folders) {
      if (!taken_.contains(identity_of(inner))) add_folder(inner, name / inner.filename());
    }
  }

  // A record's annotations have its name, and any extension.
  void leave_out_parts_of_records() {
    const std::set<std::string> recordings{".hea", ".csv", ".edf", ".bdf", ".npy", ".vrec"};
    std::set<fs::path> records;
    for (const Item& item : found_) {
      if (fs::path(item.path).extension() != ".hea") continue;
      records.insert(identity_of(item.path).replace_extension());
      for (const fs::path& part : wfdb::parts_of(item.path)) {
        if (identity_of(part) != identity_of(item.path)) taken_.insert(identity_of(part));
      }
    }
    for (const Item& item : found_) {
      fs::path file = identity_of(item.path);
      if (!recordings.contains(file.extension()) &&
          records.contains(fs::path(file).replace_extension())) {
        taken_.insert(std::move(file));
      }
    }
  }

  std::vector<Item> found_;
  std::set<fs::path> taken_;  // by identity
  Paths sidecars_;
};

}  // namespace

bool is_one_recording(const std::vector<std::string>& paths) {
  std::error_code error;
  if (paths.size() != 1) return false;
  if (!fs::is_directory(paths.front(), error)) return true;
  const Listing listing(paths.front(), error);
  return error || is_radar_folder(paths.front(), listing);
}

std::vector<Item> find_recordings(const std::vector<std::string>& paths,
                                  const std::vector<std::string>& left_out,
                                  const WarningHandler& warn) {
  Finder finder(left_out);
  for (const std::string& path : paths) finder.add(path);
  std::vector<Item> items = finder.finish(warn);
  if (!items.empty()) return items;
  throw Error(
      Error::Kind::not_found,
      about(paths.front(), "no recording is there; name a file, or a folder that has some"));
}

fs::path output_path(const fs::path& folder, const Item& item, std::string_view suffix,
                     const std::vector<Item>& items) {
  const fs::path path = folder / (item.name + std::string(suffix));
  std::error_code error;
  const auto is_it = [&](const Item& input) { return equivalent(path, input.path, error); };
  if (exists(path, error) && std::ranges::any_of(items, is_it)) {
    throw Error(Error::Kind::already_exists,
                about(path, "it is an input, and is not overwritten; choose another --output-dir"));
  }
  create_directories(path.parent_path(), error);
  if (!error) return path;
  throw Error(Error::Kind::unavailable,
              about(path.parent_path(), "cannot make this folder: " + error.message()));
}

}  // namespace vitals::batch
