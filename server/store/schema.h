#pragma once

#include "pipeline/core/moment.h"
#include "server/store/database.h"

namespace vitals {

// Creates the tables, or brings older ones up to date, all at once or not at all. Throws Error of
// the kind failed_precondition when a later version made them.
void migrate(SQLite::Database& database, WallTime now);

}  // namespace vitals
