#include "server/store/store.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fmt/core.h>
#include <sys/file.h>

#include "server/core/clock.h"
#include "server/store/schema.h"
#include "server/store/tables.h"

namespace vitals {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

Store::Store(fs::path state_dir, std::string boot_id, Retention retention)
    : folder_(std::move(state_dir)), boot_id_(std::move(boot_id)), retention_(retention) {}

Store::~Store() = default;

// From here on, a failure is an Error.
template <class Work>
void Store::use_database(Work work) {
  try {
    work();
  } catch (const SQLite::Exception& failure) {
    throw to_error(failure, database_.get());
  }
}

StoredState Store::load(Moment now) {
  std::error_code ignored;
  const bool existed = fs::is_regular_file(database_path(folder_), ignored) &&
                       !fs::is_empty(database_path(folder_), ignored);
  StoredState state;
  try {
    use_database([&] {
      open();
      state = read_state(*database_, now.wall);
      counters_ = state.counters;
      loaded_ = true;
      migrate(*database_, now.wall);
    });
  } catch (const Error& error) {
    state.problem = give_up(error);
    if (error.kind() == Error::Kind::failed_precondition) throw Error(error.kind(), state.problem);
    state.lost = existed && !loaded_;
  }
  return state;
}

std::string Store::write(const Batch& batch, Moment now) {
  for (const v1::AlertEvent& event : batch.events) {
    counters_ = {event.sequence(), std::max(counters_.last_id, event.alert().id())};
  }
  try {
    if (database_ && has_moved(*database_)) {
      lock_.reset();
      throw Error(Error::Kind::unavailable, "it was deleted or replaced");
    }
    use_database([&] {
      if (!database_) {
        open();
        migrate(*database_, now.wall);
      }
      if (!loaded_ && !read_state(*database_, now.wall).last_sequence_by_boot.empty()) {
        throw Error(Error::Kind::failed_precondition,
                    "it could not be read at start, and now it can; restart vitalsd to use it");
      }
      loaded_ = true;
      prune(now);
      write_batch(*database_, batch, boot_id_, counters_);
    });
    return {};
  } catch (const Error& error) {
    return give_up(error);
  }
}

void Store::lock_folder() {
  std::error_code failure;
  fs::create_directories(folder_, failure);
  if (!failure) lock_.reset(opendir(folder_.c_str()));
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

void Store::open() {
  if (!lock_) lock_folder();
  database_ = std::make_unique<SQLite::Database>(
      open_database(folder_, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE));
}

void Store::prune(Moment now) {
  const auto oldest = retention_.oldest_kept(now);
  if (!oldest || (pruned_ && now - *pruned_ < 1h)) return;
  pruned_ = now;
  delete_before(*database_, unix_seconds(*oldest), unix_seconds(*oldest + 2 * retention_.span()));
}

std::string Store::give_up(const Error& error) {
  database_.reset();
  const std::string path = database_path(folder_);
  std::string problem = fmt::format("cannot use {}: {}", path, error.what());
  if (error.kind() == Error::Kind::failed_precondition) return problem;
  if (error.kind() != Error::Kind::bad_data) {
    return problem + "; check the free space and the permissions of state_dir";
  }
  const std::string aside = fmt::format("{}.damaged-{}", path, unix_seconds(read_clocks().wall));
  std::error_code failure;
  for (const char* suffix : {"-shm", "-wal", ""})
    fs::rename(path + suffix, aside + suffix, failure);
  return failure ? problem + "; move the file away"
                 : fmt::format("{}; it is kept as {}, and a new one is begun", problem, aside);
}

}  // namespace vitals
