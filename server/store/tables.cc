#include "server/store/tables.h"

#include "sensors/formats/schema/bed_state_schema.h"
#include "server/store/trend_table.h"

namespace vitals {
namespace {

template <class... Values>
void execute(SQLite::Database& database, const char* sql, const Values&... values) {
  SQLite::Statement statement(database, sql);
  SQLite::bind(statement, values...);
  statement.exec();
}

// The message goes into the last parameter.
template <class... Values>
void put_message(SQLite::Statement& put, const google::protobuf::Message& message,
                 const Values&... values) {
  const std::string bytes = message.SerializeAsString();
  SQLite::bind(put, values...);
  put.bind(static_cast<int>(sizeof...(values)) + 1, bytes.data(), static_cast<int>(bytes.size()));
  put.exec();
  put.reset();
}

void write_events(SQLite::Database& database, const std::vector<v1::AlertEvent>& events) {
  SQLite::Statement put_event(database, "REPLACE INTO alert_events VALUES (?, ?, ?)");
  SQLite::Statement put_alert(database, "REPLACE INTO alerts VALUES (?, ?, ?, ?, ?)");
  for (const v1::AlertEvent& event : events) {
    const v1::Alert& alert = event.alert();
    const int64_t time_s = event.time().seconds();
    put_message(put_event, event, static_cast<int64_t>(event.sequence()), time_s);
    put_message(put_alert, alert, static_cast<int64_t>(alert.id()), alert.bed_id(),
                alert.state() != v1::ALERT_STATE_CLEARED ? 1 : 0, time_s);
  }
}

}  // namespace

std::map<std::string, BedState> read_beds(SQLite::Database& database) {
  std::map<std::string, BedState> beds;
  for (SQLite::Statement row(database, "SELECT id, state FROM beds"); row.executeStep();) {
    beds[row.getColumn(0).getString()] = from_message(parse_stored<v1::BedState>(row.getColumn(1)));
  }
  return beds;
}

StoredState read_boots(SQLite::Database& database) {
  StoredState state;
  for (SQLite::Statement row(database, "SELECT * FROM boots ORDER BY rowid"); row.executeStep();) {
    state.counters = {static_cast<uint64_t>(row.getColumn(1).getInt64()),
                      static_cast<uint64_t>(row.getColumn(2).getInt64())};
    state.last_sequence_by_boot[row.getColumn(0).getString()] = state.counters.last_sequence;
  }
  return state;
}

void write_beds(SQLite::Database& database, const std::map<std::string, BedState>& beds) {
  SQLite::Statement put(database, "REPLACE INTO beds VALUES (?, ?)");
  for (const auto& [id, state] : beds) put_message(put, to_message(state), id);
}

void write_batch(SQLite::Database& database, const Batch& batch, const std::string& boot_id,
                 AlertCounters counters) {
  SQLite::Transaction transaction(database, SQLite::TransactionBehavior::IMMEDIATE);
  execute(database, "REPLACE INTO boots VALUES (?, ?, ?)", boot_id,
          static_cast<int64_t>(counters.last_sequence), static_cast<int64_t>(counters.last_id));
  write_events(database, batch.events);
  write_beds(database, batch.beds);
  add_trends(database, batch);
  transaction.commit();
}

void delete_before(SQLite::Database& database, int64_t limit_s, int64_t horizon_s) {
  execute(database, "DELETE FROM trends WHERE bed IN (SELECT id FROM beds) AND time_s < ?",
          limit_s);
  execute(database, R"sql(
        DELETE FROM alert_events WHERE time_s < ?1 AND sequence < coalesce(
          (SELECT min(sequence) FROM alert_events WHERE time_s BETWEEN ?1 AND ?2), sequence + 1))sql",
          limit_s, horizon_s);
  execute(database, R"sql(
        DELETE FROM alerts WHERE NOT is_open AND changed_s < ?1
          AND changed_s NOT IN (SELECT time_s FROM alert_events WHERE time_s < ?1))sql",
          limit_s);
}

}  // namespace vitals
