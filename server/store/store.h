#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include <dirent.h>

#include "pipeline/core/error.h"
#include "server/core/retention.h"
#include "server/store/batch.h"

namespace SQLite {
class Database;
}

namespace vitals {

// The one writer of a state folder, through whatever its disk does. Its calls block, so keep it off
// the threads that monitor.
class Store {
 public:
  Store(std::filesystem::path state_dir, std::string boot_id, Retention retention);
  ~Store();

  // A failing disk is reported in the result. It throws Error only where going on would do harm:
  // another daemon has the folder, or a later version made the database.
  StoredState load(Moment now);

  // Also deletes what is past retention, now and then. Returns the problem, or nothing on success.
  std::string write(const Batch& batch, Moment now);

 private:
  void lock_folder();
  void open();
  template <class Work>
  void use_database(Work work);
  void prune(Moment now);
  std::string give_up(const Error& error);

  std::filesystem::path folder_;
  std::string boot_id_;
  Retention retention_;
  std::optional<Moment> pruned_;
  std::unique_ptr<DIR, int (*)(DIR*)> lock_{nullptr, closedir};
  std::unique_ptr<SQLite::Database> database_;
  AlertCounters counters_;
  bool loaded_ = false;  // so this run's numbers carry on from the database's
};

}  // namespace vitals
