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

// `flags` are SQLite's. Like all of SQLiteCpp, it throws SQLite::Exception.
SQLite::Database open_database(const std::filesystem::path& state_dir, int flags);

// Whether the file was deleted or replaced, so that what is written would be lost.
bool has_moved(SQLite::Database& database);

// Of the kind bad_data when the file is damaged, and otherwise unavailable. `database` is the one
// that failed, if it got as far as being open.
Error to_error(const SQLite::Exception& failure, SQLite::Database* database);

template <class Message>
Message parse_stored(const SQLite::Column& column) {
  Message message;
  if (message.ParseFromString(column.getString())) return message;
  throw Error(Error::Kind::bad_data,
              "a stored " + Message::descriptor()->name() + " is unreadable");
}

}  // namespace vitals
