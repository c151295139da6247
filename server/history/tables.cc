#include "server/history/tables.h"

#include <sstream>

#include <fmt/format.h>

#include "server/history/schema.h"

namespace vitals {
namespace {

using sqlite::Blob;
using sqlite::Database;
using sqlite::Statement;

Occupancy parse_occupancy(const std::string& word) {
  for (const Occupancy known : {Occupancy::unknown, Occupancy::vacant, Occupancy::occupied}) {
    if (word == to_string(known)) return known;
  }
  throw Error(Error::Kind::bad_data, "a stored occupancy is unreadable");
}

std::map<std::string, BedState> read_beds(Database& database) {
  std::map<std::string, BedState> beds;
  for (Statement row = database.prepare("SELECT * FROM beds"); row.step();) {
    BedState& bed = beds[row.text(0)] = {.occupancy = parse_occupancy(row.text(1)),
                                         .forgotten = row.integer(2) != 0,
                                         .in_apnea = row.integer(3) != 0,
                                         .pause_s = row.real(4),
                                         .apnea_events = static_cast<uint64_t>(row.integer(5))};
    std::istringstream times(row.text(6));
    for (int64_t unix_s = 0; times >> unix_s;) bed.recent_apneas_unix_s.push_back(unix_s);
  }
  for (Statement row = database.prepare("SELECT * FROM sensor_memories"); row.step();) {
    beds[row.text(0)].sensors[row.text(1)] = {
        .kind = parse_sensor_kind(row.text(2)),
        .memory = {parse_occupancy(row.text(3)), row.optional_real(4), row.real(5), row.real(6)},
        .saw_apnea = row.integer(7) != 0};
  }
  return beds;
}

void write_events(Database& database, const std::vector<v1::AlertEvent>& events) {
  Statement put_event = database.prepare("REPLACE INTO alert_events VALUES (?, ?, ?)");
  Statement put_alert = database.prepare("REPLACE INTO alerts VALUES (?, ?, ?, ?, ?)");
  for (const v1::AlertEvent& event : events) {
    const v1::Alert& alert = event.alert();
    const int64_t time_s = event.time().seconds();
    put_event.with(event.sequence(), time_s, Blob{event.SerializeAsString()}).step();
    put_alert
        .with(alert.id(), alert.bed_id(), alert.state() != v1::ALERT_STATE_CLEARED, time_s,
              Blob{alert.SerializeAsString()})
        .step();
  }
}

void write_beds(Database& database, const std::map<std::string, BedState>& beds) {
  Statement put_bed = database.prepare("REPLACE INTO beds VALUES (?, ?, ?, ?, ?, ?, ?)");
  Statement forget = database.prepare("DELETE FROM sensor_memories WHERE bed = ?");
  Statement put_memory =
      database.prepare("INSERT INTO sensor_memories VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
  for (const auto& [id, bed] : beds) {
    put_bed
        .with(id, to_string(bed.occupancy), bed.forgotten, bed.in_apnea, bed.pause_s,
              bed.apnea_events, fmt::format("{}", fmt::join(bed.recent_apneas_unix_s, " ")))
        .step();
    forget.with(id).step();
    for (const auto& [sensor_id, sensor] : bed.sensors) {
      const Memory& memory = sensor.memory;
      put_memory
          .with(id, sensor_id, to_string(sensor.kind), to_string(memory.occupancy),
                memory.distance_m, memory.usual_breath_depth, memory.breath_pause_s,
                sensor.saw_apnea)
          .step();
    }
  }
}

VitalSums sums_at(const Statement& row, int column) {
  return {row.integer(column), row.real(column + 1), row.optional_real(column + 2),
          row.optional_real(column + 3)};
}

// A row's ten seconds may be spread over several batches, or several runs.
void write_trends(Database& database, const Batch& batch) {
  Statement get = database.prepare("SELECT * FROM trends WHERE bed = ? AND time_s = ?");
  Statement put = database.prepare(
      "REPLACE INTO trends VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
  for (const auto& [key, addition] : batch.trends) {
    const auto& [time_s, bed] = key;
    TrendRow row = addition;
    for (get.with(bed, time_s); get.step();) row.add(trend_at(get, 2));
    put.with(bed, time_s, row.provenance, row.updates, row.occupied, row.vacant, row.apnea,
             row.apnea_events, row.heart.count, row.heart.sum, row.heart.min, row.heart.max,
             row.breath.count, row.breath.sum, row.breath.min, row.breath.max)
        .step();
  }
}

}  // namespace

TrendRow trend_at(const Statement& row, int column) {
  return {.provenance = static_cast<v1::Provenance>(row.integer(column)),
          .updates = row.integer(column + 1),
          .occupied = row.integer(column + 2),
          .vacant = row.integer(column + 3),
          .apnea = row.integer(column + 4),
          .apnea_events = row.integer(column + 5),
          .heart = sums_at(row, column + 6),
          .breath = sums_at(row, column + 10)};
}

StoredState read_state(Database& database) {
  StoredState state{.beds = read_beds(database)};
  for (Statement row = database.prepare("SELECT alert FROM alerts WHERE is_open"); row.step();) {
    const auto alert = parse_stored<v1::Alert>(row.text(0));
    if (v1::AlertType_IsValid(alert.type())) state.open_alerts.push_back(alert);
  }
  for (Statement row = database.prepare("SELECT * FROM boots ORDER BY rowid"); row.step();) {
    state.counters = {static_cast<uint64_t>(row.integer(1)), static_cast<uint64_t>(row.integer(2))};
    state.last_sequence_by_boot[row.text(0)] = state.counters.last_sequence;
  }
  return state;
}

void write_batch(Database& database, const Batch& batch, const std::string& boot_id,
                 AlertCounters counters) {
  database.execute("BEGIN IMMEDIATE");
  database.prepare("REPLACE INTO boots VALUES (?, ?, ?)")
      .with(boot_id, counters.last_sequence, counters.last_id)
      .step();
  write_events(database, batch.events);
  write_beds(database, batch.beds);
  write_trends(database, batch);
  database.execute("COMMIT");
}

void delete_before(Database& database, int64_t limit_s, int64_t horizon_s) {
  database.prepare("DELETE FROM trends WHERE bed IN (SELECT id FROM beds) AND time_s < ?")
      .with(limit_s)
      .step();
  database
      .prepare(R"sql(
        DELETE FROM alert_events WHERE time_s < ?1 AND sequence < coalesce(
          (SELECT min(sequence) FROM alert_events WHERE time_s BETWEEN ?1 AND ?2), sequence + 1))sql")
      .with(limit_s, horizon_s)
      .step();
  database
      .prepare(R"sql(
        DELETE FROM alerts WHERE NOT is_open AND changed_s < ?1
          AND changed_s NOT IN (SELECT time_s FROM alert_events WHERE time_s < ?1))sql")
      .with(limit_s)
      .step();
}

}  // namespace vitals
