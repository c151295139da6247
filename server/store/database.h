#pragma once

#include <filesystem>
#include <string>

#include <SQLiteCpp/SQLiteCpp.h>
#include <SQLiteCpp/VariadicBind.h>

#include "pipeline/core/error.h"

namespace vitals {

inline std::filesystem::path database_path(const std::filesystem::path& state_dir) {
  return state_dir / "vitals.db";
}

// The write-ahead log is cut back to this size whenever SQLite starts it anew.
inline constexpr uintmax_t usual_log_limit_bytes = 8 << 20;

inline const int open_or_create = SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE;

// `flags` are SQLite's. Like all of SQLiteCpp, it throws SQLite::Exception.
SQLite::Database open_database(const std::filesystem::path& state_dir, int flags);

// For reading only. What another program is writing meanwhile may look damaged.
SQLite::Database open_database_despite_locks(const std::filesystem::path& state_dir);

// Whether the file was deleted or replaced, so that what is written would be lost.
bool has_moved(SQLite::Database& database);

// Of the kind bad_data when the file is damaged, conflict when it is locked, and otherwise
// unavailable. `database` is the one that failed, if it got as far as being open.
Error to_error(const SQLite::Exception& failure, SQLite::Database* database);

template <class Message>
Message parse_stored(const SQLite::Column& column) {
  Message message;
  if (message.ParseFromString(column.getString())) return message;
  throw Error(Error::Kind::bad_data,
              "a stored " + Message::descriptor()->name() + " is unreadable");
}

}  // namespace vitals
