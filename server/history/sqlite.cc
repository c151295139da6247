#include "server/history/sqlite.h"

#include <system_error>

#include <sqlite3.h>

#include "pipeline/core/error.h"

namespace vitals::sqlite {
namespace {

constexpr int busy_timeout_ms = 1000;

void check(sqlite3* database, int code) {
  if (code == SQLITE_OK) return;
  std::string message = sqlite3_errmsg(database);
  if (const int cause = sqlite3_system_errno(database);
      cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
    message += " (" + std::generic_category().message(cause) + ")";
  }
  const bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
  throw Error(damaged ? Error::Kind::bad_data : Error::Kind::unavailable, message);
}

}  // namespace

Statement::Statement(sqlite3* database, const char* sql)
    : database_(database), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* handle = nullptr;
  check(database_, sqlite3_prepare_v2(database_, sql, -1, &handle, nullptr));
  handle_.reset(handle);
}

bool Statement::step() {
  const int code = sqlite3_step(handle_.get());
  if (code != SQLITE_ROW && code != SQLITE_DONE) check(database_, code);
  return code == SQLITE_ROW;
}

int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_.get(), column); }

double Statement::real(int column) const { return sqlite3_column_double(handle_.get(), column); }

std::optional<double> Statement::optional_real(int column) const {
  if (sqlite3_column_type(handle_.get(), column) == SQLITE_NULL) return std::nullopt;
  return real(column);
}

std::string Statement::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
  return {bytes, bytes + sqlite3_column_bytes(handle_.get(), column)};
}

void Statement::bind(int index, std::optional<double> value) {
  check(database_, value ? sqlite3_bind_double(handle_.get(), index, *value)
                         : sqlite3_bind_null(handle_.get(), index));
}

void Statement::bind(int index, std::string_view value) {
  check(database_, sqlite3_bind_text64(handle_.get(), index, value.empty() ? "" : value.data(),
                                       value.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Statement::bind(int index, const Blob& value) {
  check(database_, sqlite3_bind_blob64(handle_.get(), index, value.bytes.data(), value.bytes.size(),
                                       SQLITE_TRANSIENT));
}

void Statement::bind_integer(int index, int64_t value) {
  check(database_, sqlite3_bind_int64(handle_.get(), index, value));
}

void Statement::rewind() { sqlite3_reset(handle_.get()); }

Database::Database(const std::filesystem::path& path, Access access)
    : handle_(nullptr, sqlite3_close_v2) {
  const int flags =
      access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* handle = nullptr;
  const int code = sqlite3_open_v2(path.c_str(), &handle, flags, nullptr);
  handle_.reset(handle);
  check(handle, code);
  sqlite3_busy_timeout(handle, busy_timeout_ms);
  // If the log's files stay, the database can still be opened once the disk is full.
  int keep = 1;
  sqlite3_file_control(handle, "main", SQLITE_FCNTL_PERSIST_WAL, &keep);
}

void Database::execute(const char* sql) {
  check(handle_.get(), sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr));
}

bool Database::has_moved() {
  int moved = 0;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

}  // namespace vitals::sqlite
