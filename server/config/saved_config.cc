#include "server/config/saved_config.h"

#include <optional>
#include <system_error>
#include <vector>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "sensors/transport/io/files.h"
#include "server/core/clock.h"

namespace vitals {
namespace {

constexpr auto as_damaged = "damaged";
constexpr auto as_undone = "undone";

// Throws Error.
v1::StoredConfig read_stored_config(const std::filesystem::path& path) {
  v1::StoredConfig stored;
  if (stored.ParseFromString(read_whole_file(path)) && stored.has_running()) return stored;
  throw Error(Error::Kind::bad_data, path.string() + " is empty or damaged");
}

std::optional<std::filesystem::path> last_set_aside(
    const std::vector<std::filesystem::path>& copies, const std::filesystem::path& original,
    std::string_view reason) {
  const std::string start = fmt::format("{}.{}-", original.filename().string(), reason);
  std::optional<std::filesystem::path> last;
  for (const std::filesystem::path& copy : copies) {
    if (copy.filename().string().starts_with(start)) last = copy;
  }
  return last;
}

}  // namespace

v1::StoredConfig SavedConfig::load() {
  try {
    if (!is_absent(path_)) return read_stored_config(path_);
  } catch (const Error& error) {
    spdlog::error("{}", error.what());
    unused_as_ = as_damaged;
  }
  return {};
}

bool SavedConfig::has_become_readable() const {
  if (unused_as_ != as_damaged) return false;
  try {
    read_stored_config(path_);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void SavedConfig::mark_undone() {
  if (unused_as_.empty()) unused_as_ = as_undone;
}

void SavedConfig::save(const v1::StoredConfig& config) {
  if (!unused_as_.empty() && !is_absent(path_)) {
    const std::string aside = unused_name(
        fmt::format("{}.{}-{}", path_.string(), unused_as_, unix_seconds(read_clocks().wall)));
    std::error_code failure;
    // What is partly in force must stay in place until its successor is written.
    if (unused_as_ == as_undone) {
      std::filesystem::copy_file(path_, aside, failure);
    } else {
      std::filesystem::rename(path_, aside, failure);
    }
    if (failure) {
      std::error_code ignored;
      std::filesystem::remove(aside, ignored);
      throw Error(Error::Kind::unavailable,
                  fmt::format("cannot write {}: {}", aside, failure.message()));
    }
  }
  unused_as_.clear();
  replace_file(path_, config.SerializeAsString());
}

bool SavedConfig::needs_saving() const {
  if (has_become_readable()) return false;
  std::error_code ignored;
  return !unused_as_.empty() || is_absent(path_) || file_size(path_, ignored) == 0;
}

std::string SavedConfig::problem() const {
  if (has_become_readable()) {
    return fmt::format("{} could not be read at start, and now it can; restart vitalsd to use it",
                       path_.string());
  }
  if (!unused_as_.empty()) {
    return fmt::format(
        "changes made over the API are not in force, and {} can be neither used nor set aside; "
        "check the free space and the permissions of state_dir",
        path_.string());
  }
  const auto copies = files_starting_with(path_.string() + ".");
  if (const auto file = last_set_aside(copies, path_, as_damaged)) {
    return fmt::format(
        "the changes made over the API could not be read, so only the YAML file's sensors and "
        "limits are in force; make the changes again or restore a backup, and then delete {}",
        file->string());
  }
  if (const auto file = last_set_aside(copies, path_, as_undone)) {
    return fmt::format(
        "changes made over the API were undone at a start, as the log and `vitalsctl changes` "
        "show; check that every bed is watched, and then delete {}",
        file->string());
  }
  return {};
}

}  // namespace vitals
