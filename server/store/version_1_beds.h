#pragma once

#include <map>
#include <string>

#include "pipeline/beds/bed_state.h"
#include "server/store/database.h"

namespace vitals {

// Version 1 of the database spread a bed over three tables, and dated things by the wall clock.
// This reads each bed as one state, whose own clock starts at `now`.
std::map<std::string, BedState> read_version_1_beds(SQLite::Database& database, WallTime now);

}  // namespace vitals
