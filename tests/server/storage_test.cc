#include "server/history/schema.h"
#include "tests/sensors/expect_error.h"
#include "tests/server/monitor_bench.h"
#include "tests/server/readings.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;
using Storage = MonitorBench;

constexpr auto apnea = v1::ALERT_TYPE_APNEA;
constexpr auto storage_failure = v1::ALERT_TYPE_STORAGE_FAILURE;

TEST_F(Storage, AnAlertIsOnDiskBeforeItIsAnnounced) {
  play(sleeping());
  tell(not_breathing(20));
  EXPECT_FALSE(is_open(apnea));
  wait(tick_period);
  EXPECT_TRUE(is_open(apnea));
  EXPECT_THAT(archive.events_after(0, 10), SizeIs(1));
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
  EXPECT_THAT(archive.events_after(0, 10), IsEmpty());
  disk = Disk::well;
  play(not_breathing(21), 6);
  EXPECT_FALSE(is_open(storage_failure));
  EXPECT_THAT(archive.events_after(0, 10), SizeIs(3));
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
  EXPECT_THAT(error_of([&] { second.load(); }).what(), HasSubstr("another vitalsd"));
  store.reset();
  sqlite::Database(database_path(folder.path()), sqlite::Database::Access::write)
      .execute("PRAGMA user_version = 99");
  EXPECT_THAT(error_of([&] { second.load(); }).what(), HasSubstr("version 99"));
}

TEST_F(Storage, AnAlertFromWhenTheClockWasFarBehindIsKeptAsLongAsAnyOther) {
  const auto have_an_apnea = [&] {
    play(not_breathing(25), 2);
    acknowledge(alert(v1::ALERT_TYPE_APNEA).id());
    play(sleeping(), 10);
  };
  const auto stored = [&](const std::string& table) {
    sqlite::Database database(database_path(folder.path()), sqlite::Database::Access::write);
    sqlite::Statement count = database.prepare(("SELECT count(*) FROM " + table).c_str());
    count.step();
    return count.integer(0);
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
  EXPECT_THAT(archive.trends(query, 10), SizeIs(1));
}

TEST_F(Storage, TrendsAreSummedByStepAndKeptForTheRetentionTime) {
  const TrendQuery query{"bed", unix_seconds(now.wall), unix_seconds(now.wall + 2min), 60};
  play(sleeping(60), 30);
  play(sleeping(80), 30);
  play(not_breathing(10), 70);
  const std::vector<v1::TrendPoint> points = archive.trends(query, 10);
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
  EXPECT_THAT(archive.trends(query, 10), SizeIs(2));
  now = now + 2 * 24h;
  wait(1s);
  EXPECT_THAT(archive.trends(query, 10), IsEmpty());
}

}  // namespace
}  // namespace vitals::test
