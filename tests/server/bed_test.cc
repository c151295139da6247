#include "server/beds/bed.h"

#include <random>

#include <gmock/gmock.h>

#include "tests/server/readings.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class BedTest : public testing::Test {
 protected:
  BedView see(const std::string& sensor, const Reading& reading) {
    bed.observe(sensor, reading, now);
    return bed.view(now);
  }

  Moment now{.wall = WallTime(1000h)};
  std::map<std::string, SensorKind> kinds{
      {"a", SensorKind::uwb}, {"b", SensorKind::uwb}, {"finger", SensorKind::ppg}};
  Bed bed{kinds, {}, now};
};

TEST_F(BedTest, TakesTheMostConfidentValueAndNeverAnAverage) {
  see("a", sleeping(60, 14, 0.5));
  const BedView view = see("b", sleeping(100, 14, 0.9));
  EXPECT_EQ(view.heart_rate_bpm.value, 100);
  EXPECT_EQ(view.heart_rate_bpm.sensor_id, "b");
  EXPECT_THAT(view.disagreement, HasSubstr("100 by b, 60 by a"));
  EXPECT_EQ(see("b", sleeping(66)).disagreement, "");
}

TEST_F(BedTest, IsVacatedByADepartureButNotBySeeingNobody) {
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::vacant);
  see("a", sleeping());
  const BedView still = see("a", nobody_seen());
  EXPECT_EQ(still.occupancy, Occupancy::occupied);
  EXPECT_EQ(still.heart_rate_bpm.status, Status::weak_signal);
  const BedView left = see("a", departed());
  EXPECT_EQ(left.occupancy, Occupancy::vacant);
  EXPECT_TRUE(left.exited);
}

TEST_F(BedTest, StaysOccupiedWhileAnotherSensorHoldsItEvenOffline) {
  see("a", sleeping());
  see("b", sleeping());
  bed.withdraw("b", now);
  EXPECT_EQ(see("a", departed()).occupancy, Occupancy::occupied);
  EXPECT_EQ(see("b", departed()).occupancy, Occupancy::vacant);
}

TEST_F(BedTest, IsUnknownWithoutASensorAndRemembersThePerson) {
  see("a", sleeping());
  see("a", not_breathing(30));
  bed.withdraw("a", now);
  EXPECT_EQ(bed.view(now).occupancy, Occupancy::unknown);
  EXPECT_EQ(bed.view(now).last_known_occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.view(now).heart_rate_bpm.status, Status::sensor_offline);
  see("a", warming_up());
  EXPECT_EQ(bed.memory_of("a").memory, (Memory{Occupancy::occupied, 1.5, 2, 30}));
}

TEST_F(BedTest, HandsAnApneaToASensorThatReplacesTheOldOne) {
  see("a", not_breathing(30));
  bed = Bed({{"new", SensorKind::uwb}}, bed.state(now), now);
  EXPECT_EQ(bed.memory_of("new").memory.occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.memory_of("new").memory.breath_pause_s, 30);
  EXPECT_EQ(see("new", not_breathing(31)).apnea_events_total, 1);
}

TEST_F(BedTest, LetsOnlyChestSensorsVoteAndGivesATieToApnea) {
  EXPECT_EQ(see("finger", not_breathing(30)).breathing.apnea, std::nullopt);
  see("a", sleeping());
  const BedView view = see("b", not_breathing(12));
  EXPECT_EQ(view.breathing.apnea, true);
  EXPECT_EQ(view.respiration_rate_bpm.status, Status::apnea);
}

TEST_F(BedTest, TakesSaturationAndItsAbsenceFromOximetersAlone) {
  EXPECT_EQ(see("a", sleeping()).spo2_percent.status, Status::sensor_offline);
  Reading finger = sleeping();
  finger.pulse.spo2_percent = Vital::measured(97, 1);
  EXPECT_EQ(see("finger", finger).spo2_percent.value, 97);
  finger.pulse.spo2_percent = Vital::missing(Status::probe_off);
  EXPECT_EQ(see("finger", finger).spo2_percent.status, Status::probe_off);
  EXPECT_EQ(Bed({{"a", SensorKind::uwb}}, {}, now).view(now).spo2_percent.status,
            Status::not_measured);
}

TEST_F(BedTest, CountsEachApneaOnceAndThoseOfTheLastHour) {
  for (const Reading& reading :
       {not_breathing(10), moving(), not_breathing(12), sleeping(), not_breathing(10)}) {
    see("a", reading);
  }
  EXPECT_EQ(bed.view(now).apnea_events_total, 2);
  EXPECT_EQ(bed.view(now + 59min).apnea_events_per_hour, 2);
  EXPECT_EQ(bed.view(now + 61min).apnea_events_per_hour, 0);
}

TEST_F(BedTest, TrustsNoStillnessOnceItsStateWasLost) {
  bed = Bed(kinds, {.forgotten = true}, now);
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::unknown);
  bed.declare_empty();
  EXPECT_EQ(see("a", nobody_seen()).occupancy, Occupancy::vacant);
}

TEST_F(BedTest, IsNeverVacatedByAnyRunOfEventsWithoutADeparture) {
  const std::array readings{sleeping(), not_breathing(15), moving(), warming_up(), nobody_seen()};
  const std::array<std::string, 3> ids{"a", "b", "finger"};
  std::mt19937 random(1);
  see("a", sleeping());
  for (int step = 0; step < 5000; ++step) {
    const std::string& id = ids.at(random() % ids.size());
    const size_t choice = random() % (readings.size() + 2);
    if (choice < readings.size()) {
      see(id, readings.at(choice));
    } else if (choice == readings.size()) {
      bed.withdraw(id, now);
    } else {
      bed = Bed(kinds, bed.state(now), now);
    }
    ASSERT_EQ(bed.view(now).last_known_occupancy, Occupancy::occupied) << step;
  }
}

}  // namespace
}  // namespace vitals::test
