#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

struct sqlite3;
struct sqlite3_stmt;

// A thin owner of SQLite's handles. Every failure is an Error: of kind bad_data when the file is
// damaged, and otherwise unavailable.
namespace vitals::sqlite {

struct Blob {
  std::string bytes;
};

class Statement {
 public:
  Statement(sqlite3* database, const char* sql);

  // Starts again with these values for the parameters.
  template <class... Values>
  Statement& with(const Values&... values) {
    rewind();
    [[maybe_unused]] int index = 0;
    (bind(++index, values), ...);
    return *this;
  }
  // Runs it. True when it has come to another row.
  bool step();

  int64_t integer(int column) const;
  double real(int column) const;
  std::optional<double> optional_real(int column) const;
  std::string text(int column) const;

 private:
  template <class Whole>
    requires std::is_integral_v<Whole> || std::is_enum_v<Whole>
  void bind(int index, Whole value) {
    bind_integer(index, static_cast<int64_t>(value));
  }
  void bind(int index, std::optional<double> value);
  void bind(int index, std::string_view value);
  void bind(int index, const Blob& value);
  void bind_integer(int index, int64_t value);
  void rewind();

  sqlite3* database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

class Database {
 public:
  enum class Access { read, write };

  Database(const std::filesystem::path& path, Access access);

  void execute(const char* sql);
  Statement prepare(const char* sql) { return {handle_.get(), sql}; }
  // Whether the file was deleted or replaced, so that what is written would be lost.
  bool has_moved();

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace vitals::sqlite
