#include "sensors/formats/schema/alert_schema.h"
#include "server/store/database.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/sensors/expect_error.h"
#include "tests/server/monitor_bench.h"
#include "tests/support/program.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;
using Storage = MonitorBench;

constexpr auto storage_failure = v1::ALERT_TYPE_STORAGE_FAILURE;

TEST_F(Storage, AnAlertIsOnDiskBeforeItIsAnnounced) {
  play(sleeping());
  tell(not_breathing(20));
  EXPECT_FALSE(is_open(apnea));
  wait(tick_period);
  EXPECT_TRUE(is_open(apnea));
  EXPECT_THAT(history.events_after(0, 10), SizeIs(1));
}

TEST_F(Storage, ACrashLosesNeitherThePersonNorTheAlert) {
  play(sleeping());
  play(not_breathing(20));
  start();
  EXPECT_EQ(monitor->bed("bed", "").memory_of("radar").memory,
            (Memory{Occupancy::occupied, 1.5, 2, 20}));
  play(nobody_seen(), 30);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_OCCUPIED);
  EXPECT_EQ(bed().apnea_events_total(), 1);
  EXPECT_EQ(alert(apnea).id(), 1);
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
}

TEST_F(Storage, AFullDiskHoldsNoAlertBackAndIsCaughtUpWith) {
  disk = Disk::full;
  play(not_breathing(20));
  EXPECT_TRUE(is_open(apnea));
  EXPECT_TRUE(is_open(storage_failure));
  EXPECT_THAT(history.events_after(0, 10), IsEmpty());
  disk = Disk::well;
  play(not_breathing(21), 6);
  EXPECT_FALSE(is_open(storage_failure));
  EXPECT_THAT(history.events_after(0, 10), SizeIs(3));
}

TEST_F(Storage, AHungDiskDelaysAnAlertByTwoSecondsAtMost) {
  disk = Disk::hung;
  play(not_breathing(20), 2);
  EXPECT_TRUE(is_open(apnea));
  play(not_breathing(22), 9);
  EXPECT_THAT(alert(storage_failure).detail(), HasSubstr("does not answer"));
}

TEST_F(Storage, ADamagedDatabaseIsSetAsideAndNoBedIsTakenForEmpty) {
  play(sleeping());
  store.reset();
  std::filesystem::remove(folder.path() / "vitals.db-wal");
  std::filesystem::remove(folder.path() / "checkpoint.pb");
  folder.write("vitals.db", std::string(8192, 'x'));
  start();
  play(nobody_seen());
  EXPECT_THAT(alert(storage_failure).detail(), HasSubstr("vitals.db.damaged-"));
  play(nobody_seen(), 125);
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  EXPECT_THAT(alert(v1::ALERT_TYPE_NO_SIGNAL).detail(), HasSubstr("declare the bed empty"));
}

TEST_F(Storage, RefusesASecondDaemonAndALaterSchema) {
  Store second(folder.path(), "second", {24h, now});
  EXPECT_THAT(error_of([&] { second.load(now); }).what(), HasSubstr("another vitalsd"));
  store.reset();
  open_database(folder.path(), SQLite::OPEN_READWRITE).exec("PRAGMA user_version = 99");
  EXPECT_THAT(error_of([&] { second.load(now); }).what(), HasSubstr("version 99"));
}

TEST_F(Storage, AnAlertFromWhenTheClockWasFarBehindIsKeptAsLongAsAnyOther) {
  const auto have_an_apnea = [&] {
    play(not_breathing(25), 2);
    acknowledge(alert(v1::ALERT_TYPE_APNEA).id());
    play(sleeping(), 100);
  };
  const auto stored = [&](const std::string& table) {
    SQLite::Database database = open_database(folder.path(), SQLite::OPEN_READWRITE);
    return database.execAndGet("SELECT count(*) FROM " + table).getInt();
  };
  have_an_apnea();
  now.wall -= 400 * 24h;
  have_an_apnea();
  now.wall += 399 * 24h;
  start();
  now = now + Retention::time_to_set_clock;
  play(sleeping(), 10);
  EXPECT_EQ(stored("alerts"), 2);
  EXPECT_EQ(stored("alert_events"), 6);
  now = now + 32 * 24h;
  play(sleeping(), 10);
  EXPECT_EQ(stored("alerts") + stored("alert_events"), 0);
}

TEST_F(Storage, HistorySurvivesAStartWithTheClockFarAhead) {
  const TrendQuery query{"bed", unix_seconds(now.wall), unix_seconds(now.wall + 1min), 60};
  play(sleeping(), 70);
  now.wall += 400 * 24h;
  start();
  play(sleeping(), 70);
  now.wall -= 400 * 24h;
  now = now + 2h;
  play(sleeping(), 70);
  EXPECT_THAT(history.trends(query, 10), SizeIs(1));
}

TEST_F(Storage, SaturationHasATrend) {
  start_with("sensors: [{id: radar, bed: bed, scene: {kind: ppg}}]");
  const TrendQuery query{"bed", unix_seconds(now.wall), unix_seconds(now.wall + 1min), 60};
  play(saturated(92), 30);
  play(saturated(98), 40);
  const v1::VitalSummary spo2 = history.trends(query, 10).at(0).spo2_percent();
  EXPECT_EQ(spo2.mean(), 95);
  EXPECT_EQ(spo2.min(), 92);
  EXPECT_EQ(spo2.max(), 98);
}

TEST_F(Storage, ATrendSaysHowLongARateWasPastTheRange) {
  const TrendQuery query{"bed", unix_seconds(now.wall), unix_seconds(now.wall + 2min), 60};
  play(sleeping(200), 30);
  play(racing_unevenly(), 100);
  const std::vector<v1::TrendPoint> points = history.trends(query, 10);
  ASSERT_THAT(points, SizeIs(2));
  EXPECT_EQ(points[0].heart_rate_bpm().mean(), 200);
  EXPECT_NEAR(points[0].past_range().at("heart_rate").above_ratio(), 0.5, 0.02);
  EXPECT_FALSE(points[1].has_heart_rate_bpm());
  EXPECT_EQ(points[1].past_range().size(), 1);
  EXPECT_EQ(points[1].past_range().at("heart_rate").above_ratio(), 1);
  EXPECT_EQ(points[1].past_range().at("heart_rate").below_ratio(), 0);
}

TEST_F(Storage, AVersion1DatabaseKeepsItsPausesItsRecentApneasAndTheDaemonsAlert) {
  monitor.reset();
  store.reset();
  for (const char* name : {"vitals.db", "vitals.db-wal", "vitals.db-shm"}) {
    std::filesystem::remove(folder.path() / name);
  }
  folder.write("vitals.db", read_file(source_path("tests/releases/0.1.0/state/vitals.db")));
  {
    SQLite::Database old = open_database(folder.path(), SQLite::OPEN_READWRITE);
    ASSERT_EQ(old.execAndGet("PRAGMA user_version").getInt(), 1);
    old.exec(fmt::format("UPDATE beds SET recent_apneas_s = '{} {}' WHERE id = 'bed-1'",
                         unix_seconds(now.wall - 61min), unix_seconds(now.wall - 59min)));
    Alert paused{.id = 90,
                 .subject = {"storage_failure"},
                 .priority = AlertPriority::medium,
                 .pause = {{"day shift", now.wall + 5s}}};
    const std::string bytes = to_message(paused, "").SerializeAsString();
    SQLite::Statement put(old, "INSERT INTO alerts VALUES (90, '', 1, 0, ?)");
    put.bind(1, bytes.data(), static_cast<int>(bytes.size()));
    put.exec();
  }
  disk = Disk::full;
  start_with("sensors: [{id: belt, bed: bed-1, scene: {kind: chest}}]");
  const BedMonitor& migrated = monitor->bed("bed-1", "");
  EXPECT_EQ(migrated.resource().vitals().apnea_events_per_hour(), 1);
  EXPECT_EQ(migrated.memory_of("belt").memory.occupancy, Occupancy::occupied);
  EXPECT_GT(migrated.memory_of("belt").memory.usual_breath_depth, 0);
  EXPECT_TRUE(migrated.memory_of("belt").saw_apnea);
  EXPECT_EQ(alert(apnea).acknowledgement().actor(), "night shift");
  wait(4s);
  EXPECT_EQ(alert(storage_failure).pause().actor(), "day shift");
  wait(2s);
  EXPECT_EQ(alert(storage_failure).id(), 90);
  EXPECT_FALSE(alert(storage_failure).has_pause());
}

TEST_F(Storage, TrendsAreSummedByStepAndKeptForTheRetentionTime) {
  const TrendQuery query{"bed", unix_seconds(now.wall), unix_seconds(now.wall + 2min), 60};
  play(sleeping(60), 30);
  play(sleeping(80), 30);
  play(not_breathing(10), 70);
  const std::vector<v1::TrendPoint> points = history.trends(query, 10);
  ASSERT_THAT(points, SizeIs(2));
  EXPECT_EQ(points[0].heart_rate_bpm().mean(), 70);
  EXPECT_EQ(points[0].heart_rate_bpm().min(), 60);
  EXPECT_EQ(points[0].heart_rate_bpm().max(), 80);
  EXPECT_EQ(points[0].provenance(), v1::PROVENANCE_SIMULATION);
  EXPECT_FALSE(points[1].has_heart_rate_bpm());
  EXPECT_EQ(points[1].apnea_ratio(), 1);
  EXPECT_EQ(points[1].apnea_events(), 1);

  now = now + 29 * 24h;
  wait(1s);
  EXPECT_THAT(history.trends(query, 10), SizeIs(2));
  now = now + 2 * 24h;
  wait(1s);
  EXPECT_THAT(history.trends(query, 10), IsEmpty());
}

}  // namespace
}  // namespace vitals::test
