#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "server/store/batch.h"
#include "server/store/database.h"

// The tables of stays, actions and episodes. The caller opens the transaction.
namespace vitals {

inline constexpr int64_t episode_positions_in_a_second = 64'000;

// Orders a bed's episodes by their starts, and tells apart those that start together.
int64_t position_of(const v1::Episode& episode);

void write_records(SQLite::Database& database, const Records& records);
// For a database that may have missed writes. Afterwards, the stays and episodes that go on in it
// are those of `beds`.
void write_open_records(SQLite::Database& database, const std::map<std::string, BedState>& beds,
                        WallTime now);

bool erases_identity(const Records& records);

}  // namespace vitals
