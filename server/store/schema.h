#pragma once

#include <optional>

#include "pipeline/core/moment.h"
#include "server/store/batch.h"
#include "server/store/database.h"

namespace vitals {

// 0 if there are no tables yet. Throws Error of the kind failed_precondition when a later version
// made them.
size_t schema_version(SQLite::Database& database);

// Reads any version as it is, so that a full disk at an upgrade loses nothing. It is empty
// if no run has written to the database.
std::optional<StoredState> read_state(SQLite::Database& database, WallTime now);

// Creates the tables, or brings older ones up to date, all at once or not at all.
void migrate(SQLite::Database& database, WallTime now);

}  // namespace vitals
