#include "server/store/version_1_beds.h"

#include <algorithm>
#include <sstream>

#include "pipeline/beds/alert_tracker.h"
#include "sensors/formats/schema/alert_schema.h"

namespace vitals {
namespace {

Occupancy stored_occupancy(const SQLite::Column& word) {
  for (const Occupancy known : {Occupancy::unknown, Occupancy::vacant, Occupancy::occupied}) {
    if (word.getString() == to_string(known)) return known;
  }
  throw Error(Error::Kind::bad_data, "a stored occupancy is unreadable");
}

BedState version_1_bed(const SQLite::Statement& row, WallTime now) {
  BedState bed{.occupancy = stored_occupancy(row.getColumn("occupancy")),
               .forgotten = row.getColumn("forgotten").getInt() != 0,
               .in_apnea = row.getColumn("in_apnea").getInt() != 0,
               .pause_s = row.getColumn("pause_s").getDouble(),
               .apneas = {static_cast<uint64_t>(row.getColumn("apnea_events").getInt64())}};
  std::istringstream times(row.getColumn("recent_apneas_s").getString());
  for (int64_t unix_s = 0; times >> unix_s;) {
    const Span began = std::min<Span>(WallTime(std::chrono::seconds(unix_s)) - now, {});
    bed.apneas.recent.push_back({began, began});
  }
  return bed;
}

SensorMemory version_1_memory(const SQLite::Statement& row) {
  SensorMemory known{
      .kind = parse_sensor_kind(row.getColumn("kind").getString()),
      .memory = {.occupancy = stored_occupancy(row.getColumn("occupancy")),
                 .usual_breath_depth = row.getColumn("usual_breath_depth").getDouble(),
                 .breath_pause_s = row.getColumn("breath_pause_s").getDouble()},
      .saw_apnea = row.getColumn("saw_apnea").getInt() != 0};
  if (!row.isColumnNull("distance_m")) {
    known.memory.distance_m = row.getColumn("distance_m").getDouble();
  }
  return known;
}

}  // namespace

std::map<std::string, BedState> read_version_1_beds(SQLite::Database& database, WallTime now) {
  std::map<std::string, BedState> beds;
  for (SQLite::Statement row(database, "SELECT * FROM beds"); row.executeStep();) {
    beds[row.getColumn("id").getString()] = version_1_bed(row, now);
  }
  for (SQLite::Statement row(database, "SELECT * FROM sensor_memories"); row.executeStep();) {
    beds[row.getColumn("bed").getString()].sensors[row.getColumn("sensor").getString()].known =
        version_1_memory(row);
  }
  for (SQLite::Statement row(database, "SELECT alert FROM alerts WHERE is_open");
       row.executeStep();) {
    const auto message = parse_stored<v1::Alert>(row.getColumn(0));
    if (find_alert(message.type()) == nullptr) continue;
    const Alert alert = from_message(message);
    AlertTrack& track = beds[message.bed_id()].alerts[alert.subject] = {
        .alert = alert,
        .level = alert.priority,
        .raised_at = std::min<Span>(alert.raise_time - now, {})};
    if (alert.pause) {
      track.pause_end = std::clamp<Span>(alert.pause->end_time - now, {}, longest_alert_pause);
    }
  }
  for (auto& [id, bed] : beds) bed.clock.wall = now;
  return beds;
}

}  // namespace vitals
