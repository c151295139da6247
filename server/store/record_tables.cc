#include "server/store/record_tables.h"

#include <algorithm>

#include <google/protobuf/util/time_util.h>

#include "sensors/formats/schema/care_schema.h"
#include "server/core/clock.h"

namespace vitals {
namespace {

using google::protobuf::util::TimeUtil;

// In place of an end that has not come, so that comparisons need no special case.
constexpr int64_t no_end = std::numeric_limits<int64_t>::max();

void erase_reasons(SQLite::Database& database, const std::string& stay_id) {
  SQLite::Statement rows(database, "SELECT action FROM actions WHERE stay = ? AND stay <> ''");
  rows.bind(1, stay_id);
  SQLite::Statement put(database, "UPDATE actions SET action = ?2 WHERE id = ?1");
  for (v1::Action& action : stored_messages<v1::Action>(rows)) {
    if (action.reason().empty()) continue;
    action.clear_reason();
    put_message(put, action, action.id());
  }
}

void put_stay(SQLite::Database& database, const v1::Stay& stay) {
  SQLite::Statement put(database, R"sql(
    INSERT INTO stays (id, beds, end_s, stay) VALUES (?1, ?2, ?3, ?4)
    ON CONFLICT (id) DO UPDATE SET beds = ?2, end_s = ?3, stay = ?4)sql");
  std::string beds = " ";
  int64_t end_s = no_end;
  for (const v1::Stay::Place& place : stay.places()) {
    beds += place.bed_id() + " ";
    end_s = place.has_end_time() ? place.end_time().seconds() : no_end;
  }
  put_message(put, stay, stay.id(), beds, end_s);
  if (stay.identity_erased()) erase_reasons(database, stay.id());
}

void put_action(SQLite::Database& database, const v1::Action& action) {
  SQLite::Statement put(
      database,
      "INSERT OR IGNORE INTO actions (id, bed, stay, time_s, action) VALUES (?, ?, ?, ?, ?)");
  put_message(put, action, action.id(), action.bed_id(), action.stay_id(), action.time().seconds());
}

void put_episode(SQLite::Database& database, const v1::Episode& episode) {
  SQLite::Statement put(database, "REPLACE INTO episodes VALUES (?, ?, ?, ?, ?, ?)");
  put_message(put, episode, episode.bed_id(), position_of(episode), episode.stay_id(),
              episode.start_time().seconds(),
              episode.has_end_time() ? episode.end_time().seconds() : no_end);
}

template <class Message>
std::vector<Message> without_end(SQLite::Database& database, const char* sql) {
  SQLite::Statement rows(database, sql);
  rows.bind(1, no_end);
  return stored_messages<Message>(rows);
}

}  // namespace

int64_t position_of(const v1::Episode& episode) {
  constexpr int64_t most_kinds = episode_positions_in_a_second / 1000;
  return TimeUtil::TimestampToMilliseconds(episode.start_time()) * most_kinds + episode.kind();
}

void write_records(SQLite::Database& database, const Records& records) {
  for (const v1::StoredRecord& record : records) {
    if (record.has_stay()) put_stay(database, record.stay());
    if (record.has_action()) put_action(database, record.action());
    if (record.has_episode()) put_episode(database, record.episode());
  }
}

// What no bed holds was ended by a record that is lost.
void write_open_records(SQLite::Database& database, const std::map<std::string, BedState>& beds,
                        WallTime now) {
  for (v1::Stay& stay : without_end<v1::Stay>(database, "SELECT stay FROM stays WHERE end_s = ?")) {
    if (stay.places().empty()) continue;
    *stay.mutable_places()->rbegin()->mutable_end_time() = to_message(now);
    put_stay(database, stay);
  }
  for (v1::Episode& episode :
       without_end<v1::Episode>(database, "SELECT episode FROM episodes WHERE end_s = ?")) {
    *episode.mutable_end_time() = episode.start_time();
    put_episode(database, episode);
  }
  for (const auto& [bed_id, bed] : beds) {
    if (bed.care.stay) put_stay(database, to_message(*bed.care.stay));
    for (const auto& [kind, open] : bed.episodes) {
      put_episode(database, to_message(open.episode, bed_id));
    }
  }
}

bool erases_identity(const Records& records) {
  return std::ranges::any_of(
      records, [](const v1::StoredRecord& record) { return record.stay().identity_erased(); });
}

}  // namespace vitals
