#include "server/store/store.h"

#include <algorithm>
#include <system_error>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "sensors/transport/io/files.h"
#include "server/core/clock.h"
#include "server/store/expiry.h"
#include "server/store/record_tables.h"
#include "server/store/recovery.h"
#include "server/store/schema.h"
#include "server/store/tables.h"

namespace vitals {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

// Trying a locked database takes a second, for which not every alert should wait.
constexpr Span database_retry_period = 2s;

bool has_no_bytes(const fs::path& file) {
  std::error_code ignored;
  return fs::file_size(file, ignored) == 0;
}

// SQLite would delete a log that has lost its database, and with it what might be rescued.
std::string set_database_aside(const std::string& path, WallTime now) {
  const std::string aside = unused_name(fmt::format("{}.damaged-{}", path, unix_seconds(now)));
  std::error_code failure;
  for (const char* suffix : {"-shm", "-wal", ""})
    fs::rename(path + suffix, aside + suffix, failure);
  if (!failure) return fmt::format("it is kept as {}, and a new one is begun", aside);
  return is_absent(path) ? "a new one is begun" : "move the file away";
}

std::optional<StoredState> read_state_despite_locks(const fs::path& state_dir, WallTime now) {
  try {
    SQLite::Database database = open_database_despite_locks(state_dir);
    return read_state(database, now);
  } catch (const std::runtime_error&) {  // SQLite's, or an Error for a row that is being changed
    return std::nullopt;
  }
}

}  // namespace

Store::Store(fs::path state_dir, std::string boot_id, Retention retention)
    : folder_(std::move(state_dir)),
      boot_id_(std::move(boot_id)),
      retention_(retention),
      checkpoint_(folder_.path(), boot_id_),
      overdue_(folder_.path(), boot_id_) {}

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
  const bool was_used = folder_.was_used();
  std::optional<StoredState> found = load_database(was_used, now);
  bool may_lack_changes = folder_.has_unsaved_mark();
  try {
    if (std::optional<StoredState> copy = checkpoint_.read()) {
      found = found ? reconcile(std::move(*found), std::move(*copy)) : std::move(*copy);
    }
  } catch (const Error& error) {
    may_lack_changes = true;
    if (problem_.empty()) problem_ = fmt::format("{}; a new one is begun", error.what());
    failed_ = now;
  }
  // Never beside our own connection: closing the file again would drop the process's locks on it.
  if (!found && !database_) found = read_state_despite_locks(folder_.path(), now.wall);
  if (was_used && !found) may_lack_changes = true;

  StoredState state = std::move(found).value_or(StoredState{.lineage = {boot_id_}});
  try {
    overdue_.add_to(state);
  } catch (const Error&) {  // as after a power cut
    may_lack_changes = true;
  }
  if (may_lack_changes) allow_for_lost_changes(state, now.wall);
  start_from(state);
  if (save_checkpoint()) {
    folder_.set_unsaved_mark(false);
    overdue_.on_stored(lineage_.write_count);
  } else if (!save({}, now)) {
    // The last run may have had no way to store anything either, not even the mark.
    allow_for_lost_changes(state, now.wall);
    start_from(state);
  }
  state.problem = problem_;
  loaded_lineage_ = lineage_;
  return state;
}

std::optional<StoredState> Store::load_database(bool was_used, Moment now) {
  std::optional<StoredState> state;
  try {
    folder_.hold();
    const fs::path path = database_path(folder_.path());
    if (has_no_bytes(path)) throw Error(Error::Kind::bad_data, "it is empty");
    if (was_used && is_absent(path)) throw Error(Error::Kind::bad_data, "it is missing");
    use_database([&] {
      database_ = std::make_unique<SQLite::Database>(open_database(folder_.path(), open_or_create));
      state = read_state(*database_, now.wall);
      migrate(*database_, now.wall);
    });
  } catch (const Error& error) {
    give_up(error, now);
    if (error.kind() == Error::Kind::failed_precondition) throw Error(error.kind(), problem_);
  }
  return state;
}

void Store::start_from(const StoredState& state) {
  counters_ = state.counters;
  lineage_ = state.lineage;
  earlier_ = {.events = state.unwritten_events, .records = state.unwritten_records};
  checkpoint_.reset_to(state);
}

std::string Store::write(const Batch& batch, Moment now) {
  for (const v1::AlertEvent& event : batch.events) {
    counters_ = {event.sequence(), std::max(counters_.last_id, event.alert().id())};
  }
  save(batch, now);
  return problem_;
}

void Store::keep_overdue(const Batch& batch, uint64_t write_number) {
  overdue_.write(batch,
                 {loaded_lineage_.first_boot_id, loaded_lineage_.write_count + write_number});
}

void Store::note_alert_id(uint64_t id) { counters_.last_id = std::max(counters_.last_id, id); }

// A failure is left for the next write to find, which alone may set the database aside.
void Store::amend(const std::function<void(SQLite::Database&)>& work, bool is_trial) {
  try {
    if (!database_ || database_may_lag_) throw Error(Error::Kind::unavailable, problem_);
    use_database([&] {
      SQLite::Transaction transaction(*database_, SQLite::TransactionBehavior::IMMEDIATE);
      work(*database_);
      if (!is_trial) transaction.commit();
    });
  } catch (const Error& error) {
    throw Error(
        Error::Kind::unavailable,
        fmt::format("cannot write the database: {}; try again once `vitalsctl alerts` shows "
                    "no storage failure",
                    error.what()));
  }
}

// Returns whether either copy has the batch.
bool Store::save(const Batch& batch, Moment now) {
  ++lineage_.write_count;
  checkpoint_.update(batch, earlier_, counters_, lineage_);
  try {
    folder_.hold();
  } catch (const Error& error) {
    give_up(error, now);
    return false;
  }
  const bool has_checkpoint = save_checkpoint();
  if (problem_.empty() || now - failed_ >= database_retry_period) save_to_database(batch, now);
  // An old checkpoint would be believed if the database were lost.
  if (problem_.empty() && !has_checkpoint) checkpoint_.remove();
  const bool is_saved = has_checkpoint || problem_.empty();
  folder_.set_unsaved_mark(!is_saved);
  if (is_saved) overdue_.on_stored(lineage_.write_count);
  return is_saved;
}

bool Store::save_checkpoint() {
  try {
    checkpoint_.write();
    checkpoint_fails_ = false;
  } catch (const Error& error) {
    if (!std::exchange(checkpoint_fails_, true)) spdlog::warn("{}", error.what());
  }
  return !checkpoint_fails_;
}

void Store::save_to_database(const Batch& batch, Moment now) {
  try {
    use_database([&] {
      open_for_writing(now);
      prune(now);
      SQLite::Transaction transaction(*database_, SQLite::TransactionBehavior::IMMEDIATE);
      write_boot(*database_, boot_id_, counters_, lineage_);
      write_batch(*database_, earlier_);
      write_batch(*database_, batch);
      if (database_may_lag_) write_whole_state(*database_, checkpoint_.beds(), now.wall);
      transaction.commit();
      finish_erasing(batch, now);
    });
    database_may_lag_ = false;
    earlier_ = {};
    problem_.clear();
  } catch (const Error& error) {
    give_up(error, now);
  }
}

void Store::open_for_writing(Moment now) {
  if (database_) {
    if (has_moved(*database_)) throw Error(Error::Kind::unavailable, "it was deleted or replaced");
    if (has_no_bytes(database_path(folder_.path()))) {
      throw Error(Error::Kind::bad_data, "it was emptied");
    }
    return;
  }
  database_ = std::make_unique<SQLite::Database>(open_database(folder_.path(), open_or_create));
  migrate(*database_, now.wall);
  const std::optional<StoredState> found = read_state(*database_, now.wall);
  if (found && found->lineage.first_boot_id != lineage_.first_boot_id) {
    throw Error(Error::Kind::failed_precondition,
                "it holds beds and alerts that could not be read at start; restart vitalsd to "
                "take them up");
  }
}

void Store::prune(Moment now) {
  const auto oldest = retention_.oldest_kept(now);
  if (!oldest || (pruned_ && now - *pruned_ < 1h)) return;
  pruned_ = now;  // so that a failure holds back no later write
  const bool is_done = delete_some_before(*database_, unix_seconds(*oldest),
                                          unix_seconds(*oldest + 2 * retention_.span()));
  if (!is_done) pruned_.reset();
}

// Each try may wait a second for another program's reading, so a failed one is not soon repeated.
void Store::finish_erasing(const Batch& written, Moment now) {
  if (erases_identity(written.records) || erases_identity(earlier_.records)) log_to_empty_at_ = now;
  if (!log_to_empty_at_ || now - *log_to_empty_at_ < Span{}) return;
  log_to_empty_at_ = empty_log(*database_) ? std::nullopt : std::optional(now + 1min);
}

void Store::give_up(const Error& error, Moment now) {
  database_.reset();
  database_may_lag_ = true;
  failed_ = now;
  const std::string path = database_path(folder_.path());
  problem_ = fmt::format("cannot use {}: {}", path, error.what());
  if (error.kind() == Error::Kind::bad_data) {
    problem_ += "; " + set_database_aside(path, now.wall);
  } else if (error.kind() == Error::Kind::conflict) {
    problem_ += "; close the other program that has it open";
  } else if (error.kind() != Error::Kind::failed_precondition) {
    problem_ += "; check the free space and the permissions of state_dir";
  }
}

}  // namespace vitals
