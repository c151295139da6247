#pragma once

#include <filesystem>
#include <memory>

#include <dirent.h>

namespace vitals {

// The folder `state_dir` itself: who holds it, and what its file names tell of earlier runs.
class StateFolder {
 public:
  explicit StateFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }

  // Creates and locks it, again if it was deleted or replaced. Throws Error, of the kind
  // failed_precondition when another daemon holds it.
  void hold();

  // Whether a daemon has left anything in it. One that cannot be listed counts as used.
  bool was_used() const;

  // Whether a run has announced what it could not store. The mark is an empty file, for which even
  // a full disk has room.
  bool has_unsaved_mark() const;
  void set_unsaved_mark(bool is_set) const;

 private:
  bool is_held() const;

  std::filesystem::path path_;
  std::unique_ptr<DIR, int (*)(DIR*)> lock_{nullptr, closedir};
};

}  // namespace vitals
