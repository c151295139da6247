#pragma once

#include <filesystem>
#include <string>

#include "vitals/v1/stored_config.pb.h"

namespace vitals {

// The file config.pb. One that cannot be used is never overwritten, but kept beside it.
class SavedConfig {
 public:
  explicit SavedConfig(const std::filesystem::path& state_dir) : path_(state_dir / "config.pb") {}

  // Empty if there is none, or none that can be read.
  v1::StoredConfig load();
  // The next save() first keeps what was loaded, since some of it is not in force.
  void mark_undone();
  // Throws Error.
  void save(const v1::StoredConfig& config);
  // Whether the file was deleted or emptied, or has yet to be replaced.
  bool needs_saving() const;

  // Names the cause and the fix while a file that was not used is in the folder. Else it is empty.
  std::string problem() const;

 private:
  bool has_become_readable() const;

  std::filesystem::path path_;
  std::string unused_as_;  // "damaged" or "undone", until the file is set aside under that name
};

}  // namespace vitals
