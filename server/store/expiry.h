#pragma once

#include <cstdint>

#include "server/store/database.h"

namespace vitals {

inline constexpr int most_rows_deleted_at_once = 5000;

// Deletes what had ended before `limit_s`, but only a few rows, so that the log stays small and no
// alert waits. Returns whether none is left. An event that follows one dated from then until
// `horizon_s` is kept, with its alert, whatever the clock said at its own time.
bool delete_some_before(SQLite::Database& database, int64_t limit_s, int64_t horizon_s);

}  // namespace vitals
