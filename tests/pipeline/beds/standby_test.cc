#include "tests/pipeline/beds/care_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class Standbys : public CareBench {
 protected:
  void send_away() { bed.begin_standby({.reason = "X-ray", .until_back = true}, "porter", now); }
  std::string why_it_ended() { return take<Action>().back().detail; }
};

TEST_F(Standbys, WashingRaisesNothing) {
  use_sensors({"a", "finger"});
  play({{"a", sleeping()}, {"finger", saturated(97)}}, 5);
  stand_by(600);
  play({{"a", masked()}, {"finger", probe_is_off()}}, 300);
  play({{"a", knocked_aside()}, {"finger", pulseless()}}, 100);
  play({{"a", in(BedPhase::in_bed, sleeping())}, {"finger", saturated(97)}}, 300);
  EXPECT_FALSE(care().standby);
  EXPECT_THAT(alert_events(), IsEmpty());
}

TEST_F(Standbys, WhatHoldsAtItsEndAlarmsInThatSecond) {
  play(sleeping(), 5);
  stand_by(75);
  play(sleeping(140, 30), 74);
  EXPECT_THAT(sounding(), IsEmpty());
  play(sleeping(140, 30), 1);
  EXPECT_THAT(sounding(), ElementsAre("heart_rate_high medium", "respiration_rate_high medium"));
  EXPECT_EQ(why_it_ended(), "its time ran out");
}

TEST_F(Standbys, AnAlertThatItClearedIsBackAtOnceWhenItIsEnded) {
  play(sleeping(), 5);
  stop_breathing(25);
  unplug("a");
  play(Readings{}, 20);
  stand_by(600);
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
  bed.end_standby("night shift", now);
  EXPECT_THAT(sounding(), ElementsAre("apnea high", "sensor_offline medium"));
}

TEST_F(Standbys, ItOutlastsARestartButNeitherThatNorTheWallClockLengthensIt) {
  play(sleeping(), 5);
  stand_by(100);
  now = now + 60s;
  restart(bed.state());
  now.wall -= 24h;
  stop_breathing(39);
  EXPECT_THAT(sounding(), IsEmpty());
  play(not_breathing(40), 1);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
}

TEST_F(Standbys, ARestartWithTheClockSetBackEndsIt) {
  stand_by(600);
  now.wall -= 1s;
  restart(bed.state());
  bed.tick(now);
  EXPECT_EQ(why_it_ended(), "a restart could not tell whether it still held");
}

TEST_F(Standbys, AwayEndsWhenThePatientIsBackEvenIfTheyNeverBreathe) {
  set_limits({{"bed_exit", {.enabled = true}}, {"out_of_bed", {.enabled = true}}});
  play(sleeping(), 5);
  send_away();
  play(sleeping(), 120);
  play(departed(), 3000);
  restart(bed.state());
  play(warming_up(), 10);
  play(nobody_seen(), 100);
  EXPECT_THAT(alert_events(), IsEmpty());
  ASSERT_TRUE(care().standby);

  play(moving(), 1);
  EXPECT_EQ(why_it_ended(), "someone is in the bed again");
  play(not_breathing(20), 1);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
}

TEST_F(Standbys, AwayEndsIfThePatientNeverLeaves) {
  play(sleeping(), 5);
  send_away();
  play(sleeping(), 599);
  ASSERT_TRUE(care().standby);
  play(sleeping(), 1);
  EXPECT_EQ(why_it_ended(), "the patient was not seen to leave");
}

TEST_F(Standbys, AwayFollowsAProbeWhereThereIsNoChestSensor) {
  use_sensors({"finger"});
  play(rates_only(), 5);
  send_away();
  play(probe_is_off(), 1000);
  ASSERT_TRUE(care().standby);
  play(rates_only(), 1);
  EXPECT_FALSE(care().standby);
}

TEST_F(Standbys, AwayEndsWithAPulseThatTheRadarHasMissed) {
  use_sensors({"a", "finger"});
  play({{"a", sleeping()}, {"finger", saturated(97)}}, 5);
  send_away();
  play({{"a", departed()}, {"finger", probe_is_off()}}, 1000);
  ASSERT_TRUE(care().standby);
  play({{"a", nobody_seen()}, {"finger", saturated(97)}}, 1);
  play({{"a", nobody_seen()}, {"finger", pulseless()}}, 6);
  EXPECT_THAT(sounding(), ElementsAre("pulse_lost high"));
}

TEST_F(Standbys, AwayEndsWithAnyMovementAfterAnUnsureExit) {
  play(sleeping(), 5);
  send_away();
  play(in(BedPhase::maybe_gone, warming_up()), 1000);
  ASSERT_TRUE(care().standby);
  play(in(BedPhase::maybe_gone, moving()), 1);
  EXPECT_THAT(sounding(), testing::Contains("exit_unconfirmed medium"));
}

TEST_F(Standbys, AwayEndsOnceNoSensorCouldSeeAReturnForTenMinutes) {
  play(sleeping(), 5);
  send_away();
  play(departed(), 1000);
  unplug("a");
  play(Readings{}, 599);
  ASSERT_TRUE(care().standby);
  play(Readings{}, 1);
  EXPECT_THAT(sounding(), ElementsAre("sensor_offline medium"));
}

TEST_F(Standbys, AnApneaThatItHoldsBackStillHoldsADischargeUp) {
  admit();
  play(sleeping(), 5);
  stand_by(600);
  stop_breathing(25);
  EXPECT_EQ(refusal_of([&] { discharge({.bed_is_empty = true}); }).field(), "force");
}

TEST_F(Standbys, ItAlwaysHasAnEnd) {
  for (const StandbyOrder& order :
       {StandbyOrder{"none"}, StandbyOrder{"short", 0.5}, StandbyOrder{"long", 4 * 3600 + 1},
        StandbyOrder{"away", 24 * 3600 + 1, true}}) {
    EXPECT_EQ(refusal_of([&] { bed.begin_standby(order, "porter", now); }).field(), "duration");
  }
}

TEST_F(Standbys, ItDoesNotHideThatTheLastSensorWasTaken) {
  admit();
  play(nobody_seen(), 5);
  send_away();
  bed.stop_watching(now);
  EXPECT_THAT(sounding(), ElementsAre("bed_unwatched medium"));
}

}  // namespace
}  // namespace vitals::test
