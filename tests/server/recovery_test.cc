#include "sensors/transport/io/files.h"
#include "server/store/database.h"
#include "server/store/expiry.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/server/monitor_bench.h"

namespace vitals::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;

class Recovery : public MonitorBench {
 protected:
  fs::path file(const std::string& name) const { return folder.path() / name; }

  void stop() {
    monitor.reset();
    store.reset();
  }

  v1::Alert raise_apnea() {
    play(sleeping());
    play(not_breathing(25), 2);
    EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
    return alert(apnea);
  }

  // A new graph sees a still person as it sees an empty bed.
  void expect_to_go_on(const v1::Alert& raised) {
    play(nobody_seen(), 12);
    EXPECT_EQ(bed().last_known_occupancy(), v1::OCCUPANCY_OCCUPIED);
    EXPECT_EQ(alert(apnea).id(), raised.id());
    EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
  }

  v1::Alert stored(uint64_t id) const {
    for (const v1::Alert& row : history.alerts_before(id + 1, {}, 1)) {
      if (row.id() == id) return row;
    }
    return {};
  }

  // Keeps out readers as well as writers.
  SQLite::Database lock_database() const {
    SQLite::Database other = open_database(folder.path(), SQLite::OPEN_READWRITE);
    other.exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE");
    return other;
  }

  // A folder in its place stops even root.
  void make_unreadable(const std::string& name) const {
    fs::rename(file(name), file("away"));
    fs::create_directory(file(name));
  }
  void make_readable(const std::string& name) const {
    fs::remove(file(name));
    fs::rename(file("away"), file(name));
  }

  void expect_events_without_gap(size_t at_least) const {
    const std::vector<v1::AlertEvent> events = history.events_after(0, 100);
    ASSERT_GE(events.size(), at_least);
    EXPECT_EQ(events.back().sequence(), events.size());
  }
};

TEST_F(Recovery, AFirstStartTakesAStillBedForVacantAndRaisesNothing) {
  start();
  play(nobody_seen(), 12);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_VACANT);
  EXPECT_TRUE(monitor->alerts().open().empty());
}

TEST_F(Recovery, AnApneaOutlastsALostDatabaseAndRestartsBeforeAnyWrite) {
  const v1::Alert raised = raise_apnea();
  const std::map<std::string, std::function<void()>> faults{
      {"it is empty", [&] { folder.write("vitals.db", ""); }},
      {"it is missing", [&] { fs::remove(file("vitals.db")); }},
      {"not a database", [&] { folder.write("vitals.db", std::string(8192, 'x')); }}};
  for (const auto& [cause, fault] : faults) {
    SCOPED_TRACE(cause);
    stop();
    fault();
    EXPECT_THAT(Store(folder.path(), cause, {24h, now}).load(now).problem, HasSubstr(cause));
    start();
    start();
    expect_to_go_on(raised);
    EXPECT_EQ(stored(raised.id()).state(), v1::ALERT_STATE_ACTIVE);
    EXPECT_FALSE(is_open(v1::ALERT_TYPE_STORAGE_FAILURE));
  }
}

TEST_F(Recovery, AReplacementDatabaseAloneHoldsTheOpenAlertsAndUnwatchedBeds) {
  start_with("sensors: [{id: radar, bed: earlier, scene: {}}]");
  play(sleeping());
  start();
  const v1::Alert raised = raise_apnea();
  for (const bool is_deleted : {true, false}) {
    is_deleted ? void(fs::remove(file("vitals.db"))) : fs::resize_file(file("vitals.db"), 0);
    play(not_breathing(30), 16);
    EXPECT_EQ(stored(raised.id()).state(), v1::ALERT_STATE_ACTIVE);
    EXPECT_THAT(history.bed_ids(), testing::ElementsAre("bed", "earlier"));
  }
  stop();
  fs::remove(file("checkpoint.pb"));
  start();
  expect_to_go_on(raised);
}

TEST_F(Recovery, WithBothCopiesLostNoBedIsVacantAndNoNumberIsUsedAgain) {
  const v1::Alert raised = raise_apnea();
  stop();
  fs::remove(file("checkpoint.pb"));
  folder.write("vitals.db", "");
  start();
  start();
  play(nobody_seen(), 12);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  start();
  play(nobody_seen(), 12);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  EXPECT_GT(raise_apnea().id(), raised.id());
  EXPECT_GT(history.events_after(0, 1).at(0).sequence(), 1);
}

TEST_F(Recovery, ACheckpointWithOneWrongByteIsNotBelieved) {
  const v1::Alert raised = raise_apnea();
  stop();
  std::string bytes = read_whole_file(file("checkpoint.pb"));
  bytes.at(bytes.find("bed")) = 'r';
  folder.write("checkpoint.pb", bytes);
  start();
  play(nobody_seen());
  EXPECT_THAT(alert(v1::ALERT_TYPE_STORAGE_FAILURE).detail(),
              HasSubstr("checkpoint.pb is damaged"));
  expect_to_go_on(raised);
}

TEST_F(Recovery, AnOldDatabaseGivesWayToTheCheckpoint) {
  const v1::Alert first = raise_apnea();
  stop();
  fs::copy_file(file("vitals.db"), file("backup"));
  start();
  acknowledge(first.id());
  v1::DeclareBedEmptyRequest request;
  request.set_id("bed");
  request.set_actor("night shift");
  command(request);
  tell(SensorEvent::Recalled{});
  const v1::Alert second = raise_apnea();
  wait(6s);
  stop();
  fs::rename(file("backup"), file("vitals.db"));
  start();
  expect_to_go_on(second);
  EXPECT_EQ(stored(first.id()).state(), v1::ALERT_STATE_CLEARED);
  EXPECT_EQ(stored(second.id()).state(), v1::ALERT_STATE_ACTIVE);
}

TEST_F(Recovery, WhatIsRaisedWhileTheDatabaseIsLockedOutlastsACrash) {
  play(sleeping());
  stop();
  v1::Alert raised;
  {
    const SQLite::Database other = lock_database();
    start();
    tell(not_breathing(25));
    while (!is_open(apnea)) wait(tick_period);
    raised = alert(apnea);
    EXPECT_THAT(alert(v1::ALERT_TYPE_STORAGE_FAILURE).detail(), HasSubstr("other program"));
    stop();
  }
  start();
  expect_to_go_on(raised);
  expect_events_without_gap(3);
}

TEST_F(Recovery, ALockedDatabaseWithNoCheckpointIsReadAllTheSame) {
  const v1::Alert raised = raise_apnea();
  // With its log, as a crash leaves it.
  for (const std::string name : {"vitals.db", "vitals.db-wal"}) {
    fs::copy_file(file(name), file("kept-" + name));
  }
  stop();
  for (const std::string name : {"vitals.db", "vitals.db-wal"}) {
    fs::rename(file("kept-" + name), file(name));
  }
  fs::remove(file("checkpoint.pb"));
  {
    const SQLite::Database other = lock_database();
    start();
    play(nobody_seen());
    EXPECT_EQ(alert(apnea).id(), raised.id());
    EXPECT_EQ(alert(v1::ALERT_TYPE_STORAGE_FAILURE).id(), raised.id() + 1);
  }
  expect_to_go_on(raised);
  EXPECT_FALSE(is_open(v1::ALERT_TYPE_STORAGE_FAILURE));
  expect_events_without_gap(3);
}

TEST_F(Recovery, AStateThatCouldNotBeReadIsTakenUpAtTheNextStart) {
  const v1::Alert raised = raise_apnea();
  stop();
  fs::remove(file("checkpoint.pb"));
  make_unreadable("vitals.db");
  start();
  play(nobody_seen(), 3);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  const uint64_t meanwhile = alert(v1::ALERT_TYPE_STORAGE_FAILURE).id();
  EXPECT_GT(meanwhile, raised.id());
  make_readable("vitals.db");
  play(nobody_seen(), 12);
  EXPECT_TRUE(is_open(v1::ALERT_TYPE_STORAGE_FAILURE));
  start();
  expect_to_go_on(raised);
  EXPECT_EQ(stored(meanwhile).state(), v1::ALERT_STATE_CLEARED);
}

TEST_F(Recovery, SomeoneWhoCameWhileNothingCouldBeStoredIsNotTakenForAbsent) {
  play(nobody_seen(), 6);
  ASSERT_EQ(bed().occupancy(), v1::OCCUPANCY_VACANT);
  stop();
  make_unreadable("vitals.db");
  start();
  fs::create_directory(file("checkpoint.pb.new"));
  for (const char* reserve : {"reserve-1", "reserve-2"}) fs::remove(file(reserve));
  const v1::Alert unsaved = raise_apnea();
  stop();
  make_readable("vitals.db");
  fs::remove(file("checkpoint.pb.new"));
  start();
  play(nobody_seen(), 12);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  EXPECT_GT(raise_apnea().id(), unsaved.id());
}

TEST_F(Recovery, WhenNoFileCanBeMadeTheCheckpointGoesOnInItsReserve) {
  play(sleeping());
  stop();
  make_unreadable("vitals.db");
  fs::create_directories(file("checkpoint.pb.new/in the way"));
  start();
  const v1::Alert raised = raise_apnea();
  start();
  expect_to_go_on(raised);
  EXPECT_FALSE(fs::exists(file("unsaved")));
  EXPECT_EQ(read_whole_file(file("reserve-2")).find_first_not_of('\0'), std::string::npos);
}

TEST_F(Recovery, AShortCheckpointFillsTheReserveThatALongOneHasUsed) {
  Checkpoint checkpoint(folder.path(), "boot");
  fs::create_directory(file("checkpoint.pb.new"));
  for (const uint64_t events : {50, 40, 3, 0, 1}) {
    checkpoint.update({.events = std::vector<v1::AlertEvent>(events)}, {}, {},
                      {"first", events + 7});
    checkpoint.write();
    const StoredState read = checkpoint.read().value_or(StoredState());
    EXPECT_EQ(read.unwritten_events.size(), events);
    EXPECT_EQ(read.lineage.write_count, events + 7);
  }
}

TEST_F(Recovery, ASubscriberResumesWithEventsThatOnlyTheCheckpointHas) {
  play(sleeping());
  stop();
  make_unreadable("vitals.db");
  start();
  const v1::Alert raised = raise_apnea();
  start();
  v1::StreamAlertsRequest request;
  request.set_after_sequence(0);
  Listener<v1::StreamAlertsResponse> listener;
  monitor->subscribe(request, listener)->pump();
  ASSERT_EQ(listener.messages.size(), 1);
  EXPECT_EQ(listener.messages[0].events().rbegin()->alert().id(), raised.id());
}

TEST_F(Recovery, WhatIsAnnouncedWhileTheDiskHangsOutlastsACrash) {
  play(sleeping());
  disk = Disk::hung;
  play(not_breathing(25), 3);
  const v1::Alert raised = alert(apnea);
  ASSERT_NE(raised.id(), 0);
  disk = Disk::well;
  start();
  expect_to_go_on(raised);
  expect_events_without_gap(1);
  EXPECT_FALSE(fs::exists(file("overdue.pb")));
}

TEST_F(Recovery, WhatWasOverdueNeverUndoesALaterWrite) {
  play(sleeping());
  disk = Disk::hung;
  play(not_breathing(25), 3);
  const std::string overdue = read_whole_file(file("overdue.pb"));
  disk = Disk::well;
  acknowledge(alert(apnea).id());
  play(not_breathing(29), 6);
  EXPECT_FALSE(fs::exists(file("overdue.pb")));
  folder.write("overdue.pb", overdue);
  start();
  EXPECT_TRUE(alert(apnea).has_acknowledgement());
}

TEST_F(Recovery, AnOverdueFileThatAPowerCutEmptiedLeavesNoBedVacant) {
  play(nobody_seen(), 6);
  folder.write("overdue.pb", "");
  start();
  play(nobody_seen(), 12);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
}

TEST_F(Recovery, AShorterRetentionIsCaughtUpWithInSmallSteps) {
  constexpr int old_rows = 60 * most_rows_deleted_at_once;
  play(sleeping(), 6);
  SQLite::Database other = open_database(folder.path(), SQLite::OPEN_READWRITE);
  other.exec(fmt::format(R"sql(
    WITH RECURSIVE times(s) AS (SELECT 1 UNION ALL SELECT s + 1 FROM times WHERE s < {})
    INSERT INTO trends (bed, time_s, provenance, updates, occupied, vacant, apnea, apnea_events,
                        heart_count, heart_sum, breath_count, breath_sum)
    SELECT 'bed', s, 1, 10, 10, 0, 0, 0, 10, 600.5, 10, 140.5 FROM times;
    PRAGMA wal_checkpoint(TRUNCATE))sql",
                         old_rows));
  const auto rows_left = [&] {
    return other.execAndGet(fmt::format("SELECT count(*) FROM trends WHERE time_s <= {}", old_rows))
        .getInt();
  };
  const auto write_often = [&] {
    for (int i = 0; i < 65; ++i) {
      ASSERT_EQ(store->write({}, now), "");
      ASSERT_LT(fs::file_size(file("vitals.db-wal")), usual_log_limit_bytes * 5 / 4);
    }
  };
  now = now + 2h;
  store->write({}, now);
  EXPECT_EQ(rows_left(), old_rows - most_rows_deleted_at_once);
  other.exec("BEGIN; SELECT count(*) FROM beds");  // a reader keeps the log from being started anew
  write_often();
  other.exec("COMMIT");
  EXPECT_GT(rows_left(), 0);
  write_often();
  EXPECT_EQ(rows_left(), 0);
}

}  // namespace
}  // namespace vitals::test
