#include "tests/pipeline/beds/bed_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using BedTest = BedBench;

TEST_F(BedTest, TakesTheMostConfidentValueAndNeverAnAverage) {
  see("a", sleeping(60, 14, 0.5));
  const BedView view = see("b", sleeping(100, 14, 0.9));
  EXPECT_EQ(view.vitals[heart_rate_vital].value, 100);
  EXPECT_EQ(view.vitals[heart_rate_vital].sensor_id, "b");
  EXPECT_THAT(view.disagreement, HasSubstr("100 by b, 60 by a"));
  EXPECT_EQ(see("b", sleeping(66)).disagreement, "");
}

TEST_F(BedTest, IsVacatedByADepartureButNotBySeeingNobody) {
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::vacant);
  see("a", sleeping());
  const BedView still = see("a", nobody_seen());
  EXPECT_EQ(still.occupancy, Occupancy::occupied);
  EXPECT_EQ(still.vitals[heart_rate_vital].status, Status::weak_signal);
  const BedView left = see("a", departed());
  EXPECT_EQ(left.occupancy, Occupancy::vacant);
  EXPECT_TRUE(bed.state().exited_at);
}

TEST_F(BedTest, StaysOccupiedWhileAnotherSensorHoldsItEvenOffline) {
  see("a", sleeping());
  see("b", sleeping());
  unplug("b");
  EXPECT_EQ(see("a", departed()).occupancy, Occupancy::occupied);
  EXPECT_EQ(see("b", departed()).occupancy, Occupancy::vacant);
}

TEST_F(BedTest, IsUnknownWithoutASensorAndRemembersThePerson) {
  see("a", sleeping());
  see("a", not_breathing(30));
  unplug("a");
  EXPECT_EQ(bed.view().occupancy, Occupancy::unknown);
  EXPECT_EQ(bed.view().last_known_occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.view().vitals[heart_rate_vital].status, Status::sensor_offline);
  see("a", warming_up());
  EXPECT_EQ(bed.state().sensors.at("a").known.memory, (Memory{Occupancy::occupied, 1.5, 2, 30}));
}

TEST_F(BedTest, HandsAnApneaToASensorThatReplacesTheOldOne) {
  see("a", not_breathing(30));
  settings.sensors = {{"new", {SensorKind::uwb}}};
  restart(bed.state());
  EXPECT_EQ(bed.state().sensors.at("new").known.memory.occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.state().sensors.at("new").known.memory.breath_pause_s, 30);
  EXPECT_EQ(see("new", not_breathing(31)).apnea_events_total, 1);
}

TEST_F(BedTest, LetsOnlyChestSensorsVoteAndGivesATieToApnea) {
  EXPECT_EQ(see("finger", not_breathing(30)).breathing.apnea, std::nullopt);
  see("a", sleeping());
  const BedView view = see("b", not_breathing(12));
  EXPECT_EQ(view.breathing.apnea, true);
  EXPECT_EQ(view.vitals[respiration_rate_vital].status, Status::apnea);
}

TEST_F(BedTest, TakesSaturationAndItsAbsenceFromOximetersAlone) {
  EXPECT_EQ(see("a", sleeping()).vitals[spo2_vital].status, Status::sensor_offline);
  Reading finger = sleeping();
  finger.pulse.spo2_percent = Vital::measured(97, 1);
  EXPECT_EQ(see("finger", finger).vitals[spo2_vital].value, 97);
  finger.pulse.spo2_percent = Vital::missing(Status::probe_off);
  EXPECT_EQ(see("finger", finger).vitals[spo2_vital].status, Status::probe_off);
  settings.sensors.erase("finger");
  bed.watch(settings, now);
  EXPECT_EQ(bed.view().vitals[spo2_vital].status, Status::not_measured);
}

TEST_F(BedTest, NoticesTwoOximetersThatDisagree) {
  settings.sensors["toe"] = {SensorKind::ppg};
  bed.watch(settings, now);
  see("finger", saturated(97));
  EXPECT_EQ(see("toe", saturated(92)).disagreement, "");
  EXPECT_EQ(see("toe", saturated(85)).disagreement, "oxygen saturation is 97 by finger, 85 by toe");
}

TEST_F(BedTest, CountsEachApneaOnceAndThoseOfTheLastHour) {
  for (const Reading& reading :
       {not_breathing(10), moving(), not_breathing(12), sleeping(), not_breathing(10)}) {
    see("a", reading);
  }
  EXPECT_EQ(bed.view().apnea_events_total, 2);
  bed.tick(now + 59min);
  EXPECT_EQ(bed.view().apnea_events_per_hour, 2);
  bed.tick(now + 61min);
  EXPECT_EQ(bed.view().apnea_events_per_hour, 0);
}

TEST_F(BedTest, TrustsNoStillnessOnceItsStateWasLost) {
  restart({.forgotten = true});
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::unknown);
  bed.declare_empty("night shift", now);
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::vacant);
}

}  // namespace
}  // namespace vitals::test
