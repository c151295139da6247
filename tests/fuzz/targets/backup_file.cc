#include "server/store/backup_file.h"

#include <array>

#include <fmt/core.h>

#include "sensors/transport/io/files.h"
#include "server/access/authorizer.h"
#include "server/store/history_merge.h"
#include "server/store/schema.h"
#include "server/store/store.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::backup_file_target {
namespace {

// A whole backup is too large to be an input, and its checksum would stop nearly every one. So the
// first byte says which part of a sound backup the input replaces, and the checksum is made anew.
struct Column {
  const char* table;
  const char* name;
};
constexpr std::array<Column, 5> columns{{{"backup", "label"},
                                         {"alerts", "alert"},
                                         {"stays", "stay"},
                                         {"actions", "action"},
                                         {"episodes", "episode"}}};
constexpr size_t some_bytes = columns.size();  // at the place that the next two bytes give
constexpr size_t last_line = some_bytes + 1;
constexpr std::string_view mark = "\nvitalsd backup, SHA-256 ";
constexpr WallTime now(std::chrono::days(20'000));

Batch history() {
  google::protobuf::Timestamp time;
  time.set_seconds(unix_seconds(now));
  Batch batch{.events = std::vector<v1::AlertEvent>(1), .records = Records(3)};
  batch.events[0].set_sequence(1);
  v1::Alert& alert = *batch.events[0].mutable_alert();
  alert.set_id(1);
  alert.set_type(v1::ALERT_TYPE_APNEA);
  alert.set_state(v1::ALERT_STATE_ACTIVE);
  alert.set_bed_id("bed");
  *alert.mutable_raise_time() = *batch.events[0].mutable_time() = time;
  v1::Stay& stay = *batch.records[0].mutable_stay();
  stay.set_id("stay");
  stay.add_places()->set_bed_id("bed");
  *stay.mutable_places(0)->mutable_start_time() = time;
  v1::Action& action = *batch.records[1].mutable_action();
  action.set_id("action");
  action.set_alert_id(1);
  *action.mutable_time() = time;
  v1::Episode& episode = *batch.records[2].mutable_episode();
  episode.set_bed_id("bed");
  *episode.mutable_start_time() = time;
  batch.add_trend("bed", time.seconds(), {});
  return batch;
}

// With no last line.
const std::string& sound_backup() {
  static const std::string content = [] {
    const std::filesystem::path folder = scratch_file("backed-up/any", {}).parent_path();
    const Moment moment{.wall = now};
    Store store(folder, "boot", {std::chrono::days(30), moment});
    store.load(moment);
    store.write(history(), moment);
    v1::StoredBackup label;
    label.mutable_time()->set_seconds(unix_seconds(now));
    label.add_bed_ids("bed");
    write_backup(folder, label, folder / "backup");
    const std::string whole = read_whole_file(folder / "backup");
    return whole.substr(0, whole.rfind(mark));
  }();
  return content;
}

std::string last_line_of(const std::string& content) {
  return fmt::format("{}{}\n", mark, sha256_of(content));
}

SQLite::Database open_copy() {
  SQLite::Database copy(scratch_file("copy.db", bytes_of(sound_backup())), SQLite::OPEN_READWRITE);
  copy.exec("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
  return copy;
}

std::string backup_with(size_t part, ByteView input) {
  std::string content = sound_backup();
  if (part == last_line) return content.append(as_text(input));
  if (part == some_bytes) {
    const size_t high = take_byte(input);
    const size_t place = (high << 8 | take_byte(input)) * content.size() >> 16;
    content.replace(place, input.size(), as_text(input));
  } else {
    SQLite::Database copy = open_copy();
    const auto [table, name] = columns.at(part);
    SQLite::Statement put(copy, fmt::format("UPDATE {} SET {} = ?", table, name));
    const std::string bytes(as_text(input));
    put.bind(1, bytes.data(), static_cast<int>(bytes.size()));
    put.exec();
    content = read_whole_file(copy.getFilename());
  }
  return content + last_line_of(content);
}

bool parse(ByteView input) {
  const size_t part = take_byte(input) % (last_line + 1);
  OpenedBackup backup =
      open_backup(scratch_file("upload", bytes_of(backup_with(part, input))), now);
  require(part != last_line || as_text(input) == last_line_of(sound_backup()),
          "only the right checksum is taken");
  SQLite::Database live(":memory:", open_or_create);
  migrate(live, now);
  merge_history(backup, {.write = [&](const auto& work) { work(live); },
                         .reserve_alert_ids = std::plus<uint64_t>()});
  require(live.execAndGet("SELECT count(*) FROM alerts WHERE is_open").getInt() == 0,
          "a restore opens no alert");
  return true;
}

Texts seeds() {
  Texts all{with_settings(last_line, last_line_of(sound_backup())),
            with_settings(some_bytes, std::string(2, '\0') + sound_backup().substr(0, 16))};
  SQLite::Database copy = open_copy();
  for (size_t part = 0; part < columns.size(); ++part) {
    const auto [table, name] = columns.at(part);
    all.push_back(with_settings(
        part, copy.execAndGet(fmt::format("SELECT {} FROM {}", name, table)).getString()));
  }
  return all;
}

Texts words() {
  return with_awkward_values({"\x7f", "\xff\xff\xff\xff\xff\xff\xff\xff\x7f", "\n"});
}

const bool registered = register_target("backup_file", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::backup_file_target
