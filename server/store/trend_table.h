#pragma once

#include <string>

#include "server/store/batch.h"
#include "server/store/database.h"

// The table `trends`, which has four columns for each row of the vital table.
namespace vitals {

// Gives a new vital its columns. SQLite rewrites no row for that, however long the history is.
void add_missing_trend_columns(SQLite::Database& database);

// What to select so that trend_in() can read the row, with `time_s` first.
std::string trend_columns(SQLite::Database& database);
TrendRow trend_in(const SQLite::Statement& row);

// Adds to the rows that are there: ten seconds may be spread over several batches, or several runs.
void add_trends(SQLite::Database& database, const Batch& batch);

}  // namespace vitals
