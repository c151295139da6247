#include "server/store/history_reader.h"

#include <fmt/core.h>

#include "sensors/formats/schema/vital_schema.h"
#include "server/store/trend_table.h"

namespace vitals {
namespace {

// Opens the file anew each time, so that it follows a database that was replaced.
template <class Query>
auto read_history(const std::filesystem::path& state_dir, Query query) {
  try {
    SQLite::Database database = open_database(state_dir, SQLite::OPEN_READONLY);
    return query(database);
  } catch (const std::runtime_error& failure) {  // SQLite's, or an Error for a damaged row
    throw Error(Error::Kind::unavailable,
                fmt::format("cannot read the history: {}", failure.what()));
  }
}

template <class Message>
std::vector<Message> stored_messages(SQLite::Statement& rows) {
  std::vector<Message> messages;
  while (rows.executeStep()) messages.push_back(parse_stored<Message>(rows.getColumn(0)));
  return messages;
}

double ratio(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

v1::VitalSummary summarise(const VitalSums& sums, int64_t updates) {
  v1::VitalSummary summary;
  summary.set_mean(sums.sum / static_cast<double>(sums.count));
  summary.set_min(sums.min);
  summary.set_max(sums.max);
  summary.set_coverage_ratio(ratio(sums.count, updates));
  return summary;
}

v1::TrendPoint to_point(const std::string& bed_id, int64_t start_s, const TrendRow& row) {
  v1::TrendPoint point;
  point.set_bed_id(bed_id);
  point.mutable_start_time()->set_seconds(start_s);
  point.set_provenance(to_message(row.provenance));
  for (const VitalDefinition& vital : vital_table) {
    const VitalSums& sums = row.vitals[vital];
    if (sums.count > 0) mutable_summary_in(point, vital) = summarise(sums, row.updates);
    if (sums.below_range + sums.above_range == 0) continue;
    v1::PastRange& past = (*point.mutable_past_range())[std::string(vital.name)];
    past.set_below_ratio(ratio(sums.below_range, row.updates));
    past.set_above_ratio(ratio(sums.above_range, row.updates));
  }
  point.set_occupied_ratio(ratio(row.occupied, row.updates));
  point.set_vacant_ratio(ratio(row.vacant, row.updates));
  point.set_apnea_ratio(ratio(row.apnea, row.updates));
  point.set_apnea_events(row.apnea_events);
  return point;
}

}  // namespace

std::vector<v1::Alert> HistoryReader::alerts_before(uint64_t id, const std::string& bed_id,
                                                    size_t limit) const {
  return read_history(state_dir_, [&](SQLite::Database& database) {
    SQLite::Statement rows(database,
                           bed_id.empty()
                               ? "SELECT alert FROM alerts WHERE id < ?1 ORDER BY id DESC LIMIT ?3"
                               : "SELECT alert FROM alerts WHERE id < ?1 AND bed = ?2 "
                                 "ORDER BY id DESC LIMIT ?3");
    SQLite::bind(rows, static_cast<int64_t>(id), bed_id, static_cast<int64_t>(limit));
    return stored_messages<v1::Alert>(rows);
  });
}

std::vector<v1::AlertEvent> HistoryReader::events_after(uint64_t sequence, size_t limit) const {
  return read_history(state_dir_, [&](SQLite::Database& database) {
    SQLite::Statement rows(
        database, "SELECT event FROM alert_events WHERE sequence > ? ORDER BY sequence LIMIT ?");
    SQLite::bind(rows, static_cast<int64_t>(sequence), static_cast<int64_t>(limit));
    return stored_messages<v1::AlertEvent>(rows);
  });
}

// Rows come in the order of their key, so a page reads only as far as it must.
std::vector<v1::TrendPoint> HistoryReader::trends(const TrendQuery& query, size_t limit) const {
  const auto steps = read_history(state_dir_, [&](SQLite::Database& database) {
    SQLite::Statement rows(
        database, "SELECT " + trend_columns(database) +
                      " FROM trends WHERE bed = ? AND time_s >= ? AND time_s < ? ORDER BY time_s");
    std::map<int64_t, TrendRow> sums;
    for (SQLite::bind(rows, query.bed_id, query.start_s, query.end_s); rows.executeStep();) {
      const int64_t start_s = rows.getColumn(0).getInt64() / query.step_s * query.step_s;
      if (sums.size() == limit && !sums.contains(start_s)) break;
      sums[start_s].add(trend_in(rows));
    }
    return sums;
  });
  std::vector<v1::TrendPoint> points;
  points.reserve(steps.size());
  for (const auto& [start_s, row] : steps) points.push_back(to_point(query.bed_id, start_s, row));
  return points;
}

std::vector<std::string> HistoryReader::bed_ids() const {
  return read_history(state_dir_, [](SQLite::Database& database) {
    std::vector<std::string> ids;
    for (SQLite::Statement rows(database, "SELECT id FROM beds WHERE id <> ''");
         rows.executeStep();) {
      ids.push_back(rows.getColumn(0).getString());
    }
    return ids;
  });
}

}  // namespace vitals
