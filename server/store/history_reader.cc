#include "server/store/history_reader.h"

#include <fmt/core.h>

#include "sensors/formats/schema/trend_schema.h"
#include "server/store/record_tables.h"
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

// `sql` selects a key and a message.
template <class Message, class... Values>
std::vector<KeyedRow<Message>> read_keyed(const std::filesystem::path& state_dir,
                                          const std::string& sql, const Values&... values) {
  return read_history(state_dir, [&](SQLite::Database& database) {
    std::vector<KeyedRow<Message>> found;
    SQLite::Statement rows(database, sql);
    for (SQLite::bind(rows, values...); rows.executeStep();) {
      found.emplace_back(rows.getColumn(0).getInt64(), parse_stored<Message>(rows.getColumn(1)));
    }
    return found;
  });
}

// A condition on the first parameter, which is to be value_of() the scope.
std::string condition_for(const HistoryScope& scope) {
  if (!scope.stay_id.empty()) return "stay = ?1 AND stay <> ''";  // as its index is partial
  return scope.bed_id.empty() ? "?1 = ''" : "bed = ?1";
}

const std::string& value_of(const HistoryScope& scope) {
  return scope.stay_id.empty() ? scope.bed_id : scope.stay_id;
}

}  // namespace

std::vector<v1::Alert> HistoryReader::alerts_before(uint64_t id, const HistoryScope& scope,
                                                    size_t limit) const {
  return read_history(state_dir_, [&](SQLite::Database& database) {
    SQLite::Statement rows(database, "SELECT alert FROM alerts WHERE " + condition_for(scope) +
                                         " AND id < ?2 ORDER BY id DESC LIMIT ?3");
    SQLite::bind(rows, value_of(scope), static_cast<int64_t>(id), static_cast<int64_t>(limit));
    return stored_messages<v1::Alert>(rows);
  });
}

std::vector<v1::Alert> HistoryReader::alerts_since(const std::string& bed_id,
                                                   int64_t time_s) const {
  return read_history(state_dir_, [&](SQLite::Database& database) {
    SQLite::Statement rows(database, R"sql(
      SELECT alert FROM alerts WHERE id IN (
        SELECT id FROM alerts WHERE bed = ?1 AND is_open
        UNION ALL SELECT id FROM alerts WHERE bed = ?1 AND changed_s >= ?2))sql");
    SQLite::bind(rows, bed_id, time_s);
    return stored_messages<v1::Alert>(rows);
  });
}

std::vector<KeyedRow<v1::Action>> HistoryReader::actions(const HistoryScope& scope, int64_t from,
                                                         size_t limit) const {
  return read_keyed<v1::Action>(state_dir_,
                                "SELECT number, action FROM actions WHERE " + condition_for(scope) +
                                    " AND number <= ?2 ORDER BY number DESC LIMIT ?3",
                                value_of(scope), from, static_cast<int64_t>(limit));
}

std::vector<KeyedRow<v1::Stay>> HistoryReader::stays(const std::string& bed_id, int64_t from,
                                                     size_t limit) const {
  return read_keyed<v1::Stay>(state_dir_, R"sql(
    SELECT number, stay FROM stays WHERE (?1 = '' OR instr(beds, ' ' || ?1 || ' ')) AND number <= ?2
    ORDER BY number DESC LIMIT ?3)sql",
                              bed_id, from, static_cast<int64_t>(limit));
}

std::optional<v1::Stay> HistoryReader::stay(const std::string& id) const {
  const auto rows =
      read_keyed<v1::Stay>(state_dir_, "SELECT number, stay FROM stays WHERE id = ?", id);
  return rows.empty() ? std::nullopt : std::optional(rows.front().second);
}

std::vector<KeyedRow<v1::Episode>> HistoryReader::episodes(const HistoryScope& scope,
                                                           int64_t start_s, int64_t end_s,
                                                           int64_t from, size_t limit) const {
  // The bounds on the position keep it from reading all of a bed's past. The plus sign has SQLite
  // look for the first one by its end, and not from the bed's first episode on.
  const std::string sql = fmt::format(R"sql(
    SELECT position, episode FROM episodes WHERE {0} AND end_s >= ?2 AND start_s < ?3
      AND position >= max(?4, (SELECT min(+position) FROM episodes WHERE {0} AND end_s >= ?2))
      AND position < {1} * ?3
    ORDER BY position LIMIT ?5)sql",
                                      condition_for(scope), episode_positions_in_a_second);
  return read_keyed<v1::Episode>(state_dir_, sql, value_of(scope), start_s, end_s, from,
                                 static_cast<int64_t>(limit));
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
std::map<int64_t, TrendRow> HistoryReader::trend_rows(const TrendQuery& query, size_t limit) const {
  return read_history(state_dir_, [&](SQLite::Database& database) {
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
}

std::vector<v1::TrendPoint> HistoryReader::trends(const TrendQuery& query, size_t limit) const {
  const std::map<int64_t, TrendRow> steps = trend_rows(query, limit);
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
