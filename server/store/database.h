#pragma once

#include <filesystem>
#include <string>
#include <vector>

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

// Moves the write-ahead log into the database and empties it, so that it holds no earlier form of
// any row. Returns false if another program's reading prevents that.
bool empty_log(SQLite::Database& database);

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

// Those in the first column of each row.
template <class Message>
std::vector<Message> stored_messages(SQLite::Statement& rows) {
  std::vector<Message> messages;
  while (rows.executeStep()) messages.push_back(parse_stored<Message>(rows.getColumn(0)));
  return messages;
}

// Runs the statement. The message goes into its last parameter.
template <class Message, class... Values>
void put_message(SQLite::Statement& put, const Message& message, const Values&... values) {
  const std::string bytes = message.SerializeAsString();
  SQLite::bind(put, values...);
  put.bind(static_cast<int>(sizeof...(values)) + 1, bytes.data(), static_cast<int>(bytes.size()));
  put.exec();
  put.reset();
}

}  // namespace vitals
