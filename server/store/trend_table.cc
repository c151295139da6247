#include "server/store/trend_table.h"

#include <algorithm>

#include <fmt/core.h>

#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

// In the order of trend_columns(), from the parameter after `index`.
void bind_trend(SQLite::Statement& put, int index, const TrendRow& row) {
  put.bind(++index, static_cast<int>(to_message(row.provenance)));
  for (const int64_t count : {row.updates, row.occupied, row.vacant, row.apnea, row.apnea_events}) {
    put.bind(++index, count);
  }
  for (const VitalDefinition& vital : vital_table) {
    const VitalSums& sums = row.vitals[vital];
    put.bind(++index, sums.count);
    put.bind(++index, sums.sum);
    for (const double extreme : {sums.min, sums.max}) {
      ++index;
      sums.count > 0 ? put.bind(index, extreme) : put.bind(index);
    }
  }
}

bool has_columns(SQLite::Database& database, const VitalDefinition& vital) {
  const std::string count = fmt::format(
      "SELECT count(*) FROM pragma_table_info('trends') WHERE name = '{}_count'", vital.key);
  return database.execAndGet(count).getInt() > 0;
}

}  // namespace

void add_missing_trend_columns(SQLite::Database& database) {
  for (const VitalDefinition& vital : vital_table) {
    if (has_columns(database, vital)) continue;
    database.exec(fmt::format(R"sql(
      ALTER TABLE trends ADD COLUMN {0}_count INTEGER DEFAULT 0;
      ALTER TABLE trends ADD COLUMN {0}_sum REAL DEFAULT 0;
      ALTER TABLE trends ADD COLUMN {0}_min REAL;
      ALTER TABLE trends ADD COLUMN {0}_max REAL)sql",
                              vital.key));
  }
}

std::string trend_columns(SQLite::Database& database) {
  std::string columns = "time_s, provenance, updates, occupied, vacant, apnea, apnea_events";
  for (const VitalDefinition& vital : vital_table) {
    // They are missing while a full disk holds an upgrade back.
    columns += has_columns(database, vital)
                   ? fmt::format(", {0}_count, {0}_sum, {0}_min, {0}_max", vital.key)
                   : ", 0, 0, NULL, NULL";
  }
  return columns;
}

TrendRow trend_in(const SQLite::Statement& row) {
  int column = 0;
  const auto next = [&] { return row.getColumn(++column); };
  TrendRow trend{
      .provenance = from_message_enum<Provenance>(static_cast<v1::Provenance>(next().getInt())),
      .updates = next().getInt64(),
      .occupied = next().getInt64(),
      .vacant = next().getInt64(),
      .apnea = next().getInt64(),
      .apnea_events = next().getInt64()};
  for (const VitalDefinition& vital : vital_table) {
    trend.vitals[vital] = {next().getInt64(), next().getDouble(), next().getDouble(),
                           next().getDouble()};
  }
  return trend;
}

void add_trends(SQLite::Database& database, const Batch& batch) {
  if (batch.trends.empty()) return;
  const std::string columns = trend_columns(database);
  std::string parameters = "?, ?";
  for (auto more = std::ranges::count(columns, ','); more > 0; --more) parameters += ", ?";
  SQLite::Statement get(database,
                        fmt::format("SELECT {} FROM trends WHERE bed = ? AND time_s = ?", columns));
  SQLite::Statement put(
      database, fmt::format("REPLACE INTO trends (bed, {}) VALUES ({})", columns, parameters));
  for (const auto& [key, addition] : batch.trends) {
    const auto& [time_s, bed] = key;
    TrendRow row = addition;
    SQLite::bind(get, bed, time_s);
    while (get.executeStep()) row.add(trend_in(get));
    get.reset();
    SQLite::bind(put, bed, time_s);
    bind_trend(put, 2, row);
    put.exec();
    put.reset();
  }
}

}  // namespace vitals
