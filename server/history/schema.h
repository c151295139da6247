#pragma once

#include <filesystem>

#include "pipeline/core/error.h"
#include "server/history/sqlite.h"

namespace vitals {

inline std::filesystem::path database_path(const std::filesystem::path& state_dir) {
  return state_dir / "vitals.db";
}

// Creates the tables, or brings older ones up to date. Throws Error, of kind failed_precondition
// when a later version made them.
void migrate(sqlite::Database& database);

template <class Message>
Message parse_stored(const std::string& bytes) {
  Message message;
  if (message.ParseFromString(bytes)) return message;
  throw Error(Error::Kind::bad_data, "a stored alert is unreadable");
}

}  // namespace vitals
