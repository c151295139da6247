#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "pipeline/core/error.h"
#include "server/core/retention.h"
#include "server/store/checkpoint.h"
#include "server/store/overdue_file.h"
#include "server/store/state_folder.h"

namespace SQLite {
class Database;
}

namespace vitals {

// The one writer of a state folder, through whatever its disk does. Each write goes to the
// checkpoint and then to the database. Its calls block, so keep it off the threads that monitor.
class Store {
 public:
  Store(std::filesystem::path state_dir, std::string boot_id, Retention retention);
  ~Store();

  // Call it first. A failing disk is reported in the result. It throws Error only where going on
  // would do harm: another daemon has the folder, or a later version made the database.
  StoredState load(Moment now);

  // Also deletes some of what is past retention. Returns the problem, or nothing once the database
  // has the batch. After a problem, the next batch must hold this one too.
  std::string write(const Batch& batch, Moment now);

  // For another thread, while write() waits for the disk. `batch` holds what is not yet stored of
  // this run's writes up to that number.
  void keep_overdue(const Batch& batch, uint64_t write_number);

  // These are for a restore. The state is known by the run that began it.
  const std::string& first_boot_id() const { return lineage_.first_boot_id; }
  // From the next write on, no later run gives an alert an id up to this one.
  void note_alert_id(uint64_t id);
  // Runs `work` in a transaction, which is rolled back if it is only a trial. Throws Error.
  void amend(const std::function<void(SQLite::Database&)>& work, bool is_trial);

 private:
  std::optional<StoredState> load_database(bool was_used, Moment now);
  void start_from(const StoredState& state);
  bool save(const Batch& batch, Moment now);
  bool save_checkpoint();
  void save_to_database(const Batch& batch, Moment now);
  void open_for_writing(Moment now);
  template <class Work>
  void use_database(Work work);
  void prune(Moment now);
  void finish_erasing(const Batch& written, Moment now);
  void give_up(const Error& error, Moment now);

  StateFolder folder_;
  std::string boot_id_;
  Retention retention_;
  std::optional<Moment> pruned_;
  Checkpoint checkpoint_;
  bool checkpoint_fails_ = false;
  OverdueFile overdue_;
  std::unique_ptr<SQLite::Database> database_;
  bool database_may_lag_ = true;  // so it is given every bed and open alert
  std::string problem_;           // as of `failed_`
  Moment failed_;
  AlertCounters counters_;
  Lineage lineage_;
  Lineage loaded_lineage_;  // never changes after load()
  Batch earlier_;           // the events and records of earlier runs that the database may lack
  std::optional<Moment> log_to_empty_at_;  // set while it may still hold an erased identity
};

}  // namespace vitals
