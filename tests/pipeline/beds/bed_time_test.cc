#include "tests/pipeline/beds/bed_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;

class BedTime : public BedBench {
 protected:
  void SetUp() override {
    settings.sensors = {{"a", {SensorKind::uwb}}, {"finger", {SensorKind::ppg}}};
    for (const char* other : {"sensor_offline", "sensor_unstable", "apnea_unwatched"}) {
      settings.usual.rules.at(other).enabled = false;
    }
    BedBench::SetUp();
  }

  // A reading for each second of frames, and `pace` of real time between them.
  void play(const std::string& sensor, Reading reading, int seconds, Span pace = 1s) {
    for (int second = 0; second < seconds; ++second) {
      now = now + pace;
      reading.time = frame_time += 1s;
      see(sensor, reading);
      bed.tick(now);
    }
  }

  FrameTime frame_time{};
};

TEST_F(BedTime, ADelayEndsOnTheSameFrameHoweverFastTheFramesCome) {
  for (const Span pace : {Span(1ms), Span(999ms), Span(1001ms), Span(2s)}) {
    restart({});
    frame_time = {};
    play("a", sleeping(70), 10, pace);
    play("a", sleeping(150), 30, pace);
    const std::vector<AlertEvent> events = alert_events();
    ASSERT_EQ(events.size(), 1) << to_seconds(pace);
    EXPECT_EQ(events[0].alert.subject.type, "heart_rate_high");
    EXPECT_EQ(events[0].sensor_time, 26s) << to_seconds(pace);
  }
}

TEST_F(BedTime, ALeadSensorThatKeepsDroppingOutDoesNotHoldUpAnotherSensorsAlert) {
  int seconds = 0;
  for (; alert_events().empty() && seconds < 60; ++seconds) {
    play("finger", saturated(85), 1);
    if (seconds % 4 == 0) see("a", {.time = frame_time, .presence = {Occupancy::occupied}});
  }
  EXPECT_THAT(seconds, testing::AllOf(testing::Ge(24), testing::Le(30)));
}

TEST_F(BedTime, WarmingUpCountsTowardsADelayButMovementDoesNot) {
  for (const auto& [between, raised] : {std::pair(warming_up(), 1), std::pair(moving(), 0)}) {
    restart({});
    play("a", sleeping(150), 5);
    play("a", between, 20);
    EXPECT_THAT(alert_events(), testing::IsEmpty());
    play("a", sleeping(150), 1);
    EXPECT_EQ(alert_events().size(), raised);
  }
}

TEST_F(BedTime, SightingsAddUpAcrossARestartButNotAcrossALongAbsence) {
  for (const auto& [absence, raised] : {std::pair(Span(5s), 1), std::pair(Span(5min), 0)}) {
    restart({});
    play("a", sleeping(150), 10);
    now = now + absence;
    restart(bed.state());
    play("a", sleeping(150), 6);
    EXPECT_THAT(alert_events(), testing::IsEmpty());
    play("a", sleeping(150), 1);
    EXPECT_EQ(alert_events().size(), raised);
  }
}

TEST_F(BedTime, APauseLastsInRealTimeAndAcrossARestart) {
  play("a", not_breathing(20), 1);
  bed.pause({1}, "night shift", 60, now);
  play("a", not_breathing(21), 100, 100ms);
  now = now + 40s;
  restart(bed.state());
  play("a", not_breathing(22), 9);
  EXPECT_TRUE(bed.state().open_alerts().at(0).pause);
  play("a", not_breathing(23), 1);
  EXPECT_FALSE(bed.state().open_alerts().at(0).pause);
}

TEST_F(BedTime, AReadingThatHasWaitedPastItsDeadlineIsIgnored) {
  EXPECT_FALSE(bed.on_reading("a", sleeping(), now, now + 3s));
  EXPECT_FALSE(bed.view().vitals[heart_rate_vital].value);
}

TEST_F(BedTime, ABedThatIsNoLongerWatchedKeepsItsPatientAndItsApnea) {
  play("a", not_breathing(20), 1);
  bed.stop_watching(now);
  EXPECT_EQ(bed.state().open_alerts().at(0).state, AlertState::active);
  bed.take_events();
  bed.tick(now = now + 1h);
  EXPECT_THAT(bed.take_events(), testing::IsEmpty());
  bed.watch(settings, now);
  bed.tick(now = now + 1s);
  EXPECT_EQ(bed.state().sensors.at("a").link, SensorLink::starting);
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::occupied);
}

}  // namespace
}  // namespace vitals::test
