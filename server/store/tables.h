#pragma once

#include <map>
#include <string>

#include "server/store/batch.h"
#include "server/store/database.h"

namespace vitals {

// Leaves the beds out.
StoredState read_boots(SQLite::Database& database);
std::map<std::string, BedState> read_beds(SQLite::Database& database);

void write_beds(SQLite::Database& database, const std::map<std::string, BedState>& beds);

// All or nothing.
void write_batch(SQLite::Database& database, const Batch& batch, const std::string& boot_id,
                 AlertCounters counters);

// Deletes trends, events and cleared alerts from before `limit_s`. An event that follows one dated
// from then until `horizon_s` is kept, with its alert, whatever the clock said at its own time.
void delete_before(SQLite::Database& database, int64_t limit_s, int64_t horizon_s);

}  // namespace vitals
