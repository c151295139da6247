#include "server/history/archive.h"

#include <fmt/core.h>

#include "server/history/schema.h"
#include "server/history/tables.h"

namespace vitals {
namespace {

using sqlite::Database;
using sqlite::Statement;

// Opens the file anew each time, so that it follows a database that was replaced.
template <class Query>
auto read(const std::filesystem::path& state_dir, Query query) {
  try {
    Database database(database_path(state_dir), Database::Access::read);
    return query(database);
  } catch (const Error& error) {
    throw Error(Error::Kind::unavailable, fmt::format("cannot read the history: {}", error.what()));
  }
}

template <class Message>
std::vector<Message> messages_of(Statement& rows) {
  std::vector<Message> messages;
  while (rows.step()) messages.push_back(parse_stored<Message>(rows.text(0)));
  return messages;
}

double ratio(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

v1::VitalSummary summarise(const VitalSums& sums, int64_t updates) {
  v1::VitalSummary summary;
  summary.set_mean(sums.sum / static_cast<double>(sums.count));
  summary.set_min(sums.min.value_or(0));
  summary.set_max(sums.max.value_or(0));
  summary.set_coverage_ratio(ratio(sums.count, updates));
  return summary;
}

v1::TrendPoint to_point(const std::string& bed_id, int64_t start_s, const TrendRow& row) {
  v1::TrendPoint point;
  point.set_bed_id(bed_id);
  point.mutable_start_time()->set_seconds(start_s);
  point.set_provenance(row.provenance);
  if (row.heart.count > 0) *point.mutable_heart_rate_bpm() = summarise(row.heart, row.updates);
  if (row.breath.count > 0) {
    *point.mutable_respiration_rate_bpm() = summarise(row.breath, row.updates);
  }
  point.set_occupied_ratio(ratio(row.occupied, row.updates));
  point.set_vacant_ratio(ratio(row.vacant, row.updates));
  point.set_apnea_ratio(ratio(row.apnea, row.updates));
  point.set_apnea_events(row.apnea_events);
  return point;
}

}  // namespace

std::vector<v1::Alert> Archive::alerts_before(uint64_t id, const std::string& bed_id,
                                              size_t limit) const {
  return read(state_dir_, [&](Database& database) {
    Statement rows = database.prepare(
        bed_id.empty() ? "SELECT alert FROM alerts WHERE id < ?1 ORDER BY id DESC LIMIT ?3"
                       : "SELECT alert FROM alerts WHERE id < ?1 AND bed = ?2 "
                         "ORDER BY id DESC LIMIT ?3");
    return messages_of<v1::Alert>(rows.with(id, bed_id, limit));
  });
}

std::vector<v1::AlertEvent> Archive::events_after(uint64_t sequence, size_t limit) const {
  return read(state_dir_, [&](Database& database) {
    Statement rows = database.prepare(
        "SELECT event FROM alert_events WHERE sequence > ? ORDER BY sequence LIMIT ?");
    return messages_of<v1::AlertEvent>(rows.with(sequence, limit));
  });
}

// Rows come in the order of their key, so a page reads only as far as it must.
std::vector<v1::TrendPoint> Archive::trends(const TrendQuery& query, size_t limit) const {
  const auto steps = read(state_dir_, [&](Database& database) {
    Statement rows = database.prepare(
        "SELECT * FROM trends WHERE bed = ? AND time_s >= ? AND time_s < ? ORDER BY time_s");
    std::map<int64_t, TrendRow> sums;
    for (rows.with(query.bed_id, query.start_s, query.end_s); rows.step();) {
      const int64_t start_s = rows.integer(1) / query.step_s * query.step_s;
      if (sums.size() == limit && !sums.contains(start_s)) break;
      sums[start_s].add(trend_at(rows, 2));
    }
    return sums;
  });
  std::vector<v1::TrendPoint> points;
  points.reserve(steps.size());
  for (const auto& [start_s, row] : steps) points.push_back(to_point(query.bed_id, start_s, row));
  return points;
}

std::vector<std::string> Archive::bed_ids() const {
  return read(state_dir_, [](Database& database) {
    std::vector<std::string> ids;
    for (Statement rows = database.prepare("SELECT id FROM beds"); rows.step();) {
      ids.push_back(rows.text(0));
    }
    return ids;
  });
}

}  // namespace vitals
