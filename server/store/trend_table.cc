#include "server/store/trend_table.h"

#include <algorithm>
#include <array>
#include <set>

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
    put.bind(++index, sums.below_range);
    put.bind(++index, sums.above_range);
  }
  put.bind(++index, row.low_spo2);
}

struct VitalColumn {
  std::string_view suffix;
  std::string_view type;
  std::string_view initial;
};

// In the order of VitalSums.
constexpr auto vital_columns = std::to_array<VitalColumn>({{"count", "INTEGER", "0"},
                                                           {"sum", "REAL", "0"},
                                                           {"min", "REAL", "NULL"},
                                                           {"max", "REAL", "NULL"},
                                                           {"below_range", "INTEGER", "0"},
                                                           {"above_range", "INTEGER", "0"}});

std::set<std::string> stored_trend_columns(SQLite::Database& database) {
  std::set<std::string> names;
  for (SQLite::Statement rows(database, "SELECT name FROM pragma_table_info('trends')");
       rows.executeStep();) {
    names.insert(rows.getColumn(0).getString());
  }
  return names;
}

}  // namespace

void add_missing_trend_columns(SQLite::Database& database) {
  const std::set<std::string> stored = stored_trend_columns(database);
  for (const VitalDefinition& vital : vital_table) {
    for (const auto& [suffix, type, initial] : vital_columns) {
      const std::string name = fmt::format("{}_{}", vital.key, suffix);
      if (stored.contains(name)) continue;
      database.exec(
          fmt::format("ALTER TABLE trends ADD COLUMN {} {} DEFAULT {}", name, type, initial));
    }
  }
  if (!stored.contains("low_spo2")) database.exec("ALTER TABLE trends ADD COLUMN low_spo2 INTEGER");
}

std::string trend_columns(SQLite::Database& database) {
  const std::set<std::string> stored = stored_trend_columns(database);
  std::string columns = "time_s, provenance, updates, occupied, vacant, apnea, apnea_events";
  for (const VitalDefinition& vital : vital_table) {
    for (const VitalColumn& column : vital_columns) {
      const std::string name = fmt::format("{}_{}", vital.key, column.suffix);
      // They are missing while a full disk holds an upgrade back.
      columns.append(", ").append(stored.contains(name) ? name : column.initial);
    }
  }
  return columns + (stored.contains("low_spo2") ? ", low_spo2" : ", NULL");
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
    trend.vitals[vital] = {next().getInt64(),  next().getDouble(), next().getDouble(),
                           next().getDouble(), next().getInt64(),  next().getInt64()};
  }
  // A row from before they were counted goes by its mean.
  const VitalSums& spo2 = trend.vitals[spo2_vital];
  const int64_t by_mean = spo2.count > 0 && spo2.mean() < low_spo2_percent ? spo2.count : 0;
  const SQLite::Column low_spo2 = next();
  trend.low_spo2 = low_spo2.isNull() ? by_mean : low_spo2.getInt64();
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
