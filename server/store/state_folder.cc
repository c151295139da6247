#include "server/store/state_folder.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <sys/file.h>
#include <sys/stat.h>

#include "pipeline/core/error.h"
#include "sensors/transport/io/files.h"
#include "server/store/checkpoint.h"

namespace vitals {
namespace {

constexpr auto unsaved_mark = "unsaved";

}  // namespace

void StateFolder::hold() {
  if (is_held()) return;
  lock_.reset();
  std::error_code failure;
  std::filesystem::create_directories(path_, failure);
  if (!failure) lock_.reset(opendir(path_.c_str()));
  if (!lock_) {
    throw Error(Error::Kind::unavailable,
                failure ? failure.message() : std::generic_category().message(errno));
  }
  if (flock(dirfd(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    lock_.reset();
    throw Error(Error::Kind::failed_precondition,
                "another vitalsd is using it; stop that one, or set another state_dir");
  }
}

bool StateFolder::is_held() const {
  struct stat held{};
  struct stat named{};
  return lock_ && fstat(dirfd(lock_.get()), &held) == 0 && stat(path_.c_str(), &named) == 0 &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

bool StateFolder::was_used() const {
  constexpr std::array own_names{"vitals.db", Checkpoint::file_name, "config.pb", "evidence",
                                 unsaved_mark};
  try {
    return std::ranges::any_of(
        own_names, [&](const char* name) { return !files_starting_with(path_ / name).empty(); });
  } catch (const Error&) {
    return true;
  }
}

bool StateFolder::has_unsaved_mark() const { return !is_absent(path_ / unsaved_mark); }

void StateFolder::set_unsaved_mark(bool is_set) const {
  std::error_code ignored;
  if (is_set) {
    std::ofstream(path_ / unsaved_mark).close();
  } else {
    std::filesystem::remove(path_ / unsaved_mark, ignored);
  }
}

}  // namespace vitals
