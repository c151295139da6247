#include "tests/pipeline/beds/readings.h"
#include "tests/sensors/expect_error.h"
#include "tests/server/monitor_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using Alerts = MonitorBench;

TEST_F(Alerts, ApneaCountsFromTheLastBreathAndLatchesUntilAcknowledged) {
  play(not_breathing(19), 30);
  EXPECT_FALSE(is_open(apnea));
  play(not_breathing(20));
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
  play(moving(), 30);
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE) << "not knowing ends nothing";
  play(sleeping(), 30);
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_LATCHED);
  play(not_breathing(20));
  EXPECT_EQ(alert(apnea).occurrence_count(), 2);
  play(sleeping());
  acknowledge(1);
  EXPECT_FALSE(is_open(apnea));
}

TEST_F(Alerts, AnAcknowledgedApneaStaysOpenUntilBreathingIsBack) {
  play(not_breathing(20));
  acknowledge(1, "first");
  acknowledge(1, "second");
  play(not_breathing(21), 10);
  EXPECT_EQ(alert(apnea).acknowledgement().actor(), "first");
  play(sleeping());
  EXPECT_FALSE(is_open(apnea));
}

TEST_F(Alerts, RefuseWhatCannotBeAcknowledged) {
  play(not_breathing(20));
  EXPECT_EQ(error_of([&] { acknowledge(2); }).kind(), Error::Kind::not_found);
  EXPECT_EQ(error_of([&] { acknowledge(1, " "); }).field(), "actor");
  EXPECT_EQ(error_of([&] { acknowledge(1, "a\nb"); }).field(), "actor");
  acknowledge(1);
  play(sleeping());
  EXPECT_EQ(error_of([&] { acknowledge(1); }).kind(), Error::Kind::failed_precondition);
}

TEST_F(Alerts, APauseIsBoundedAndRunsOutWhateverTheWallClockDoes) {
  play(not_breathing(20));
  v1::PauseAlertRequest request;
  request.set_id(1);
  request.set_actor("night shift");
  const auto pause_for = [&](int seconds) {
    request.mutable_duration()->set_seconds(seconds);
    command(request);
  };
  EXPECT_EQ(error_of([&] { pause_for(901); }).field(), "duration");
  pause_for(10);
  now.wall -= 24h;
  play(not_breathing(21), 9);
  EXPECT_TRUE(alert(apnea).has_pause());
  play(not_breathing(30), 2);
  EXPECT_FALSE(alert(apnea).has_pause());
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
}

TEST_F(Alerts, ARateHasTheBedsLimitDelayAndHysteresis) {
  constexpr auto high = v1::ALERT_TYPE_HEART_RATE_HIGH;
  start("{heart_rate: {high_bpm: 100, delay_s: 5}}");
  play(sleeping(101), 5);
  play(sleeping(100), 10);
  play(sleeping(101), 5);
  EXPECT_FALSE(is_open(high));
  play(sleeping(101));
  EXPECT_TRUE(is_open(high));
  play(sleeping(98));
  play(moving());
  EXPECT_TRUE(is_open(high));
  play(sleeping(97));
  EXPECT_FALSE(is_open(high));
}

TEST_F(Alerts, EachOtherRateLimitHasItsType) {
  play(sleeping(39, 26), 61);
  EXPECT_TRUE(is_open(v1::ALERT_TYPE_HEART_RATE_LOW));
  EXPECT_TRUE(is_open(v1::ALERT_TYPE_RESPIRATION_RATE_HIGH));
  play(sleeping(70, 7), 61);
  EXPECT_TRUE(is_open(v1::ALERT_TYPE_RESPIRATION_RATE_LOW));
  EXPECT_EQ(monitor->alerts().open().size(), 1);
}

TEST_F(Alerts, SaturationHasLimitsLikeAnyOtherVital) {
  start_with(
      "sensors: [{id: radar, bed: bed, scene: {kind: ppg}}]\n"
      "beds: [{id: bed, alerts: {spo2: {high_percent: 96}}}]");
  play(saturated(88), 30);
  EXPECT_THAT(monitor->alerts().open(), testing::IsEmpty());
  play(saturated(87), 26);
  EXPECT_EQ(alert(v1::ALERT_TYPE_SPO2_LOW).detail(), "87 %, below 88; lowest 87");
  play(saturated(97), 26);
  EXPECT_FALSE(is_open(v1::ALERT_TYPE_SPO2_LOW));
  EXPECT_EQ(alert(v1::ALERT_TYPE_SPO2_HIGH).title(), "Oxygen saturation high");
}

TEST_F(Alerts, AnApneaFollowsItsSensorToAnotherBedAndStaysWithTheOldOneUntilAcknowledged) {
  play(not_breathing(20));
  for (int restarts = 0; restarts < 2; ++restarts) {
    start_with("sensors: [{id: radar, bed: another, scene: {}}]");
    EXPECT_EQ(monitor->bed("another", "").memory_of("radar").memory.breath_pause_s, 20);
    play(not_breathing(20));
    std::multiset<std::string> sounding;
    for (const auto& [id, open] : monitor->alerts().open()) {
      if (open.state() == v1::ALERT_STATE_ACTIVE)
        sounding.insert(open.bed_id() + ": " + open.title());
    }
    EXPECT_THAT(sounding,
                testing::ElementsAre("another: Apnea", "bed: Apnea", "bed: Bed no longer watched"));
  }
  acknowledge(1);
  EXPECT_EQ(alert(apnea).bed_id(), "another");
}

TEST_F(Alerts, ABedAndItsSensorUnderNewNamesAreNotTakenForVacant) {
  play(not_breathing(20));
  start_with("sensors: [{id: renamed, bed: another, scene: {}}]");
  tell(nobody_seen(), "renamed");
  EXPECT_EQ(monitor->bed("another", "").resource().vitals().occupancy(), v1::OCCUPANCY_UNKNOWN);
}

TEST_F(Alerts, ANewTextReachesOnlyThoseWhoAskAndIsNoEvent) {
  std::array<Listener<v1::StreamAlertsResponse>, 2> listeners;
  auto& [released, live] = listeners;
  v1::StreamAlertsRequest request;
  const auto first = monitor->subscribe(request, released);
  request.set_with_refreshes(true);
  const auto second = monitor->subscribe(request, live);
  first->pump();
  second->pump();
  disk = Disk::hung;  // so that the text changes before the alert is announced
  play(not_breathing(20));
  play(not_breathing(21), 2);
  EXPECT_THAT(alert(apnea).detail(), testing::StartsWith("no breath for 21 s"));
  play(not_breathing(22));
  EXPECT_EQ(released.messages.size(), 2);
  EXPECT_EQ(live.messages.back().sequence(), 1);
  EXPECT_THAT(live.messages.back().refreshed_alerts(0).detail(),
              testing::StartsWith("no breath for 22 s"));
}

TEST_F(Alerts, BedExitIsOffByDefaultAndEndsWhenAcknowledged) {
  constexpr auto exit = v1::ALERT_TYPE_BED_EXIT;
  play(sleeping());
  play(departed(), 3);
  EXPECT_FALSE(is_open(exit));
  start("{bed_exit: {enabled: true}}");
  play(sleeping());
  play(departed());
  ASSERT_TRUE(is_open(exit));
  acknowledge(alert(exit).id());
  play(departed(), 3);
  EXPECT_FALSE(is_open(exit));
}

TEST_F(Alerts, ASilentSensorLosesItsValuesWithinThreeSecondsAndKeepsItsAlerts) {
  Reading beating = not_breathing(20);
  beating.heart_rate_bpm = Vital::measured(70, 1);
  play(beating);
  EXPECT_TRUE(bed().heart_rate_bpm().has_value());
  wait(2s);
  EXPECT_FALSE(bed().heart_rate_bpm().has_value());
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  wait(6s);
  EXPECT_EQ(alert(v1::ALERT_TYPE_SENSOR_OFFLINE).sensor_id(), "radar");
  EXPECT_EQ(alert(apnea).state(), v1::ALERT_STATE_ACTIVE);
  play(beating);
  EXPECT_FALSE(is_open(v1::ALERT_TYPE_SENSOR_OFFLINE));
}

TEST_F(Alerts, AnOccupiedBedWithoutRatesIsReportedAfterTwoMinutes) {
  play(moving(), 119);
  EXPECT_FALSE(is_open(v1::ALERT_TYPE_NO_SIGNAL));
  play(moving(), 3);
  EXPECT_TRUE(is_open(v1::ALERT_TYPE_NO_SIGNAL));
}

TEST_F(Alerts, AnOperatorsWordIsNotUndoneByAReadingOnItsWay) {
  play(not_breathing(20));
  v1::DeclareBedEmptyRequest request;
  request.set_id("bed");
  request.set_actor("night shift");
  command(request);
  ASSERT_TRUE(recalled);
  EXPECT_EQ(recalled->memory.occupancy, Occupancy::vacant);
  play(not_breathing(21));
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_VACANT);
  EXPECT_FALSE(is_open(apnea));
  tell(SensorEvent::Recalled{});
  play(sleeping());
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_OCCUPIED);
}

}  // namespace
}  // namespace vitals::test
