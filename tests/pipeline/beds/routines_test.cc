#include "tests/pipeline/beds/care_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class Routines : public CareBench {
 protected:
  // Two hours ahead of UTC.
  void set_local_time(std::chrono::minutes time) {
    now.utc_offset = 2h;
    now.wall = WallTime(std::chrono::days(20'000) + time - now.utc_offset);
  }

  void move_for(int seconds) {
    Reading reading = moving();
    reading.motion_level = Vital::measured(0.9, 1);
    play(reading, seconds);
  }

  const DailyHours night = DailyHours::parse("22:00-06:00", "");
};

TEST_F(Routines, HoursAreReadAsPeopleWriteThem) {
  EXPECT_EQ(DailyHours::parse("7:05 - 24:00", "").to_string(), "07:05-00:00");
  EXPECT_TRUE(DailyHours::parse("00:00-24:00", "").is_all_day());
  for (const char* text : {"22-6", "22:00", "25:00-06:00", "22:60-06:00", "8:00-8:00", "-",
                           "a:bc-6:00", "22:00-06:00-07:00", "10:00pm-6:00am"}) {
    EXPECT_THROW(DailyHours::parse(text, ""), Error) << text;
  }
}

TEST_F(Routines, BedExitGoesByTheLocalTimeOfLeaving) {
  set_limits({{"bed_exit", {.enabled = true, .hours = night}}});
  set_local_time(21h + 58min);
  play(sleeping(), 5);
  play(departed(), 300);
  EXPECT_THAT(alert_events(), IsEmpty());

  set_local_time(5h + 59min);
  play(sleeping(), 5);
  play(departed(), 300);
  EXPECT_THAT(sounding(), ElementsAre("bed_exit medium"));
}

TEST_F(Routines, OutOfBedCountsThroughARestartAndEndsWithTheReturn) {
  set_limits({{"out_of_bed", {.enabled = true, .delay_s = 600}}});
  play(nobody_seen(), 700);
  play(sleeping(), 5);
  play(departed(), 300);
  now = now + 200s;
  restart(bed.state());
  play(nobody_seen(), 100);
  EXPECT_THAT(alert_events(), IsEmpty());
  play(nobody_seen(), 1);
  EXPECT_EQ(alert("out_of_bed").detail, "not back for 10 min");
  play(sleeping(), 1);
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
}

TEST_F(Routines, OutOfBedWaitsForItsHours) {
  set_limits({{"out_of_bed", {.enabled = true, .delay_s = 60, .hours = night}}});
  set_local_time(21h + 50min);
  play(sleeping(), 5);
  play(departed(), 590);
  EXPECT_THAT(sounding(), IsEmpty());
  play(departed(), 10);
  EXPECT_THAT(sounding(), ElementsAre("out_of_bed medium"));
}

TEST_F(Routines, OnlyATurnOrANursesWordRestartsTheTurnReminder) {
  set_limits({{"turn_reminder", {.enabled = true, .delay_s = 600}}});
  play(sleeping(), 500);
  move_for(6);
  play(sleeping(), 500);
  move_for(3);
  EXPECT_THAT(alert_events(), IsEmpty());
  play(sleeping(), 100);
  EXPECT_THAT(sounding(), ElementsAre("turn_reminder low"));

  acknowledge("turn_reminder");
  play(sleeping(), 590);
  EXPECT_THAT(sounding(), IsEmpty());
  play(sleeping(), 20);
  EXPECT_THAT(sounding(), ElementsAre("turn_reminder low"));
  play(departed(), 700);
  EXPECT_THAT(sounding(), IsEmpty());
}

}  // namespace
}  // namespace vitals::test
