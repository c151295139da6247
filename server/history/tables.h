#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/alerts/alert_book.h"
#include "server/history/batch.h"
#include "server/history/sqlite.h"

namespace vitals {

// What a run takes over from those before it.
struct StoredState {
  std::map<std::string, BedState> beds{};
  std::vector<v1::Alert> open_alerts{};
  AlertCounters counters{};
  std::map<std::string, uint64_t> last_sequence_by_boot{};
  std::string problem{};  // why there is nothing, if that is a failure
  bool lost = false;      // there was a database, but it could not be read
};

// Reads the columns of `trends` from `provenance` on, which start at `column` of the row.
TrendRow trend_at(const sqlite::Statement& row, int column);

StoredState read_state(sqlite::Database& database);

// All or nothing. After a failure, close the database to undo the part that was written.
void write_batch(sqlite::Database& database, const Batch& batch, const std::string& boot_id,
                 AlertCounters counters);

// Deletes trends, events and cleared alerts from before `limit_s`. An event that follows one dated
// from then until `horizon_s` is kept, with its alert, whatever the clock said at its own time.
void delete_before(sqlite::Database& database, int64_t limit_s, int64_t horizon_s);

}  // namespace vitals
