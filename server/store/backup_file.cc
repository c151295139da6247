#include "server/store/backup_file.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>

#include <fmt/format.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "pipeline/core/printable.h"
#include "sensors/transport/io/files.h"
#include "server/store/schema.h"
#include "server/store/tables.h"

namespace vitals {
namespace {

constexpr std::string_view backup_mark = "\nvitalsd backup, SHA-256 ";
constexpr size_t backup_seal_bytes = backup_mark.size() + size_t{2} * SHA256_DIGEST_LENGTH + 1;
constexpr uintmax_t room_for_the_store_bytes = 64 << 20;

// Reads the next `bytes` of the file, and returns the line that must follow them.
std::string seal_of(std::istream& file, uintmax_t bytes) {
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> hash(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  EVP_DigestInit(hash.get(), EVP_sha256());
  for (std::string block(64 << 10, '\0'); bytes > 0; bytes -= block.size()) {
    block.resize(std::min<uintmax_t>(block.size(), bytes));
    if (!file.read(block.data(), std::ssize(block))) {
      throw Error(Error::Kind::unavailable, "cannot read the backup; check the disk of state_dir");
    }
    EVP_DigestUpdate(hash.get(), block.data(), block.size());
  }
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  EVP_DigestFinal(hash.get(), digest.data(), nullptr);
  return fmt::format("{}{:02x}\n", backup_mark, fmt::join(digest, ""));
}

void copy_with_label(const std::filesystem::path& state_dir, const v1::StoredBackup& label,
                     const std::filesystem::path& path) {
  SQLite::Database source = open_database(state_dir, SQLite::OPEN_READONLY);
  const int64_t bytes =
      source.execAndGet("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
          .getInt64();
  check_room_for(bytes + label.ByteSizeLong(), state_dir);
  create_file(path);  // SQLite would let the group read it
  SQLite::Statement vacuum(source, "VACUUM INTO ?");
  vacuum.bind(1, path.string());
  vacuum.exec();

  SQLite::Database copy(path.string(), SQLite::OPEN_READWRITE);
  // The table is there already if a backup was once put in the database's place.
  copy.exec(R"sql(
    PRAGMA journal_mode = OFF;
    DROP TABLE IF EXISTS backup;
    CREATE TABLE backup (label BLOB NOT NULL);  -- vitals.v1.StoredBackup)sql");
  SQLite::Statement put(copy, "INSERT INTO backup VALUES (?)");
  put_message(put, label);
}

void remove_seal(const std::filesystem::path& path) {
  const uintmax_t size = std::filesystem::file_size(path);
  const uintmax_t content_bytes = size - std::min<uintmax_t>(size, backup_seal_bytes);
  std::ifstream file(path, std::ios::binary);
  const std::string wanted = seal_of(file, content_bytes);
  const std::string found(std::istreambuf_iterator<char>(file), {});
  if (!found.starts_with(backup_mark)) {
    throw invalid_argument(
        "the file is not a backup, or is cut short; give a whole one from `vitalsctl backup`");
  }
  if (found != wanted) throw unusable_backup("its checksum is wrong");
  std::filesystem::resize_file(path, content_bytes);
}

}  // namespace

void write_backup(const std::filesystem::path& state_dir, const v1::StoredBackup& label,
                  const std::filesystem::path& path) {
  try {
    copy_with_label(state_dir, label, path);
  } catch (const SQLite::Exception& failure) {
    throw Error(Error::Kind::unavailable,
                fmt::format("cannot copy the database: {}; check the disk of state_dir, and see "
                            "`vitalsctl alerts`",
                            failure.what()));
  }
  std::ifstream content(path, std::ios::binary);
  const std::string seal = seal_of(content, std::filesystem::file_size(path));
  if (!(std::ofstream(path, std::ios::binary | std::ios::app) << seal << std::flush)) {
    throw Error(Error::Kind::unavailable, "cannot write the backup; check the disk of state_dir");
  }
}

OpenedBackup open_backup(const std::filesystem::path& path, WallTime now) {
  remove_seal(path);
  try {
    OpenedBackup backup{SQLite::Database(path.string(), SQLite::OPEN_READWRITE)};
    backup.database.exec("PRAGMA trusted_schema = OFF");
    backup.label =
        parse_stored<v1::StoredBackup>(backup.database.execAndGet("SELECT label FROM backup"));
    migrate(backup.database, now);
    backup.first_boot_id = read_boots(backup.database).lineage.first_boot_id;
    return backup;
  } catch (const SQLite::Exception& failure) {
    throw unusable_backup(failure.what());
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::bad_data) throw unusable_backup(error.what());
    throw Error(error.kind(), "a later version made the backup; upgrade vitalsd first");
  }
}

Error unusable_backup(const std::string& cause) {
  constexpr size_t longest_cause = 300;  // SQLite quotes the file
  return invalid_argument(
      fmt::format("the backup is damaged ({}); use another copy", printable(cause, longest_cause)));
}

void check_room_for(uintmax_t bytes, const std::filesystem::path& state_dir) {
  std::error_code unknown;
  const uintmax_t available = std::filesystem::space(state_dir, unknown).available;
  if (unknown || available >= bytes + room_for_the_store_bytes) return;
  throw Error(Error::Kind::over_limit,
              fmt::format("this needs {} MiB in state_dir, which has {} MiB free; make room there",
                          (bytes + room_for_the_store_bytes) >> 20, available >> 20));
}

}  // namespace vitals
