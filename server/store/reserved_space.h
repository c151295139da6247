#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace vitals {

// Two files that hold disk space, so that a third can be replaced again and again on a full disk.
// Their blocks are overwritten and never freed, since whatever filled the disk would take them.
class ReservedSpace {
 public:
  explicit ReservedSpace(std::filesystem::path file);

  // Sets room aside for a content of this size to grow. A failure shows only in replace_file().
  void keep_for(size_t bytes) const;

  // As vitals::replace_file, but returns whether it could. `content` is given the least size that
  // its result must have.
  bool replace_file(const std::function<std::string(size_t least_bytes)>& content) const;

 private:
  std::filesystem::path file_;
  std::filesystem::path first_;   // becomes the file, which then has room of its own
  std::filesystem::path second_;  // changes places with the file from then on
};

}  // namespace vitals
