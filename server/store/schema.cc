#include "server/store/schema.h"

#include <array>

#include <fmt/core.h>

#include "server/store/tables.h"
#include "server/store/trend_table.h"
#include "server/store/version_1_beds.h"

namespace vitals {
namespace {

void create_version_1(SQLite::Database& database, WallTime /*now*/) {
  database.exec(R"sql(
  -- How far each run of the daemon got in storing alerts.
  CREATE TABLE boots (
    id TEXT PRIMARY KEY,
    last_sequence INTEGER NOT NULL,
    last_alert_id INTEGER NOT NULL);

  CREATE TABLE alert_events (
    sequence INTEGER PRIMARY KEY,
    time_s INTEGER NOT NULL,
    event BLOB NOT NULL);  -- vitals.v1.AlertEvent

  CREATE TABLE alerts (
    id INTEGER PRIMARY KEY,
    bed TEXT NOT NULL,
    is_open INTEGER NOT NULL,
    changed_s INTEGER NOT NULL,
    alert BLOB NOT NULL);  -- vitals.v1.Alert
  CREATE INDEX alerts_by_bed ON alerts (bed, id);
  CREATE INDEX open_alerts ON alerts (id) WHERE is_open;

  CREATE TABLE beds (
    id TEXT PRIMARY KEY,
    occupancy TEXT NOT NULL,
    forgotten INTEGER NOT NULL,
    in_apnea INTEGER NOT NULL,
    pause_s REAL NOT NULL,
    apnea_events INTEGER NOT NULL,
    recent_apneas_s TEXT NOT NULL) WITHOUT ROWID;  -- times, with spaces between

  CREATE TABLE sensor_memories (
    bed TEXT NOT NULL,
    sensor TEXT NOT NULL,
    kind TEXT NOT NULL,
    occupancy TEXT NOT NULL,
    distance_m REAL,
    usual_breath_depth REAL NOT NULL,
    breath_pause_s REAL NOT NULL,
    saw_apnea INTEGER NOT NULL,
    PRIMARY KEY (bed, sensor)) WITHOUT ROWID;

  -- A row covers 10 s. Counts are of the bed's updates.
  CREATE TABLE trends (
    bed TEXT NOT NULL,
    time_s INTEGER NOT NULL,
    provenance INTEGER NOT NULL,  -- vitals.v1.Provenance
    updates INTEGER NOT NULL,
    occupied INTEGER NOT NULL,
    vacant INTEGER NOT NULL,
    apnea INTEGER NOT NULL,
    apnea_events INTEGER NOT NULL,
    heart_count INTEGER NOT NULL, heart_sum REAL NOT NULL, heart_min REAL, heart_max REAL,
    breath_count INTEGER NOT NULL, breath_sum REAL NOT NULL, breath_min REAL, breath_max REAL,
    PRIMARY KEY (bed, time_s)) WITHOUT ROWID;
)sql");
}

void store_beds_whole(SQLite::Database& database, WallTime now) {
  const auto beds = read_version_1_beds(database, now);
  database.exec(R"sql(
  DROP TABLE sensor_memories;
  DROP TABLE beds;
  DROP INDEX open_alerts;

  -- These compare the database with the checkpoint: see vitals.v1.StoredCheckpoint.
  ALTER TABLE boots ADD COLUMN first_boot_id TEXT;
  ALTER TABLE boots ADD COLUMN write_count INTEGER;

  -- The daemon's own alerts are in the row whose id is empty.
  CREATE TABLE beds (
    id TEXT PRIMARY KEY,
    state BLOB NOT NULL) WITHOUT ROWID;  -- vitals.v1.BedState
)sql");
  write_beds(database, beds);
}

void add_stays(SQLite::Database& database, WallTime /*now*/) {
  database.exec(R"sql(
  -- In each table, `stay` is a stay's id or empty, and an `end_s` that has not come is 2^63 - 1.
  ALTER TABLE alerts ADD COLUMN stay TEXT NOT NULL DEFAULT '';
  CREATE INDEX alerts_by_stay ON alerts (stay, id) WHERE stay <> '';

  CREATE TABLE stays (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    beds TEXT NOT NULL,  -- each with a space on either side
    end_s INTEGER NOT NULL,
    stay BLOB NOT NULL);  -- vitals.v1.Stay

  CREATE TABLE actions (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    bed TEXT NOT NULL,
    stay TEXT NOT NULL,
    time_s INTEGER NOT NULL,
    action BLOB NOT NULL);  -- vitals.v1.Action
  CREATE INDEX actions_by_bed ON actions (bed, number);
  CREATE INDEX actions_by_stay ON actions (stay, number) WHERE stay <> '';

  CREATE TABLE episodes (
    bed TEXT NOT NULL,
    position INTEGER NOT NULL,  -- 64 times its start in milliseconds, plus its kind
    stay TEXT NOT NULL,
    start_s INTEGER NOT NULL,
    end_s INTEGER NOT NULL,
    episode BLOB NOT NULL,  -- vitals.v1.Episode
    PRIMARY KEY (bed, position)) WITHOUT ROWID;
  CREATE INDEX episodes_by_stay ON episodes (stay, position) WHERE stay <> '';
  CREATE INDEX episodes_by_end ON episodes (end_s);
)sql");
}

// With these, no start, pruning or report reads a whole table. They change nothing that is stored,
// so they need no version of the schema.
void add_missing_indexes(SQLite::Database& database) {
  database.exec(R"sql(
  CREATE INDEX IF NOT EXISTS open_alerts_by_bed ON alerts (bed) WHERE is_open;
  CREATE INDEX IF NOT EXISTS alerts_by_change ON alerts (changed_s);
  CREATE INDEX IF NOT EXISTS alerts_by_bed_and_change ON alerts (bed, changed_s);
  CREATE INDEX IF NOT EXISTS alert_events_by_time ON alert_events (time_s);
  CREATE INDEX IF NOT EXISTS actions_by_time ON actions (time_s);
  CREATE INDEX IF NOT EXISTS episodes_by_bed_and_end ON episodes (bed, end_s);
)sql");
}

// The schema's version is the number of these that have been run. Only ever append one.
constexpr std::array migrations{create_version_1, store_beds_whole, add_stays};

}  // namespace

size_t schema_version(SQLite::Database& database) {
  const size_t found = database.execAndGet("PRAGMA user_version").getUInt();
  if (found > migrations.size()) {
    throw Error(Error::Kind::failed_precondition,
                fmt::format("its schema is version {}, and this vitalsd knows only {}; upgrade "
                            "vitalsd, or move the file away",
                            found, migrations.size()));
  }
  return found;
}

std::optional<StoredState> read_state(SQLite::Database& database, WallTime now) {
  const size_t version = schema_version(database);
  if (version == 0) return std::nullopt;
  StoredState state = read_boots(database);
  if (state.last_sequence_by_boot.empty()) return std::nullopt;
  state.beds = version == 1 ? read_version_1_beds(database, now) : read_beds(database);
  return state;
}

void migrate(SQLite::Database& database, WallTime now) {
  const size_t found = schema_version(database);
  database.exec(fmt::format(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = {}",
      usual_log_limit_bytes));
  database.exec("PRAGMA secure_delete = ON");  // or an erased name would stay in a free page
  // It takes the write lock only if there is something to change.
  SQLite::Transaction transaction(database);
  for (size_t done = found; done < migrations.size(); ++done) {
    migrations.at(done)(database, now);
    database.exec(fmt::format("PRAGMA user_version = {}", done + 1));
  }
  add_missing_trend_columns(database);
  add_missing_indexes(database);
  transaction.commit();
}

}  // namespace vitals
