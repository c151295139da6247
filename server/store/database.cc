#include "server/store/database.h"

#include <system_error>

#include <sqlite3.h>

namespace vitals {

SQLite::Database open_database(const std::filesystem::path& state_dir, int flags) {
  constexpr int busy_timeout_ms = 1000;
  SQLite::Database database(database_path(state_dir).string(), flags, busy_timeout_ms);
  // If the log's files stay, the database can still be opened once the disk is full.
  int keep = 1;
  sqlite3_file_control(database.getHandle(), "main", SQLITE_FCNTL_PERSIST_WAL, &keep);
  return database;
}

SQLite::Database open_database_despite_locks(const std::filesystem::path& state_dir) {
  SQLite::Database database(database_path(state_dir).string(), SQLite::OPEN_READONLY, 0,
                            "unix-none");
  // It believes itself alone, so it reads the log with no shared index. It must not tidy it away.
  sqlite3_db_config(database.getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

bool has_moved(SQLite::Database& database) {
  int moved = 0;
  sqlite3_file_control(database.getHandle(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

bool empty_log(SQLite::Database& database) {
  return database.execAndGet("PRAGMA wal_checkpoint(TRUNCATE)").getInt() == 0;
}

Error to_error(const SQLite::Exception& failure, SQLite::Database* database) {
  const int code = failure.getErrorCode();
  std::string message = failure.what();
  const int cause = database != nullptr ? sqlite3_system_errno(database->getHandle()) : 0;
  if (cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
    message += " (" + std::generic_category().message(cause) + ")";
  }
  if (code == SQLITE_BUSY) return {Error::Kind::conflict, message};
  const bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
  return {damaged ? Error::Kind::bad_data : Error::Kind::unavailable, message};
}

}  // namespace vitals
