#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

using Visits = NightBench;

TEST_F(Visits, ABedShowsTheMostCautiousPhaseAndTheMostPeople) {
  use_sensors({"a", "b", "finger"});
  play({{"a", in(BedPhase::in_bed, sleeping(), 2)},
        {"b", in(BedPhase::attended, sleeping(), 1)},
        {"finger", rates_only()}},
       300);
  EXPECT_EQ(bed.view().phase, BedPhase::attended);
  EXPECT_EQ(bed.view().others_in_view, 2);
  EXPECT_THAT(sounding(), IsEmpty());
  unplug("b");
  EXPECT_EQ(bed.view().phase, BedPhase::in_bed);
}

TEST_F(Visits, OneSensorThatSeesAnEmptyBedDoesNotMakeThatItsPhase) {
  use_sensors({"a", "finger"});
  play({{"a", in(BedPhase::empty, nobody_seen())}, {"finger", rates_only()}}, 5);
  EXPECT_EQ(bed.view().occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.view().phase, BedPhase::unknown);
}

TEST_F(Visits, MaskedBreathingIsLowAndThenMediumThoughMovementsInterruptIt) {
  play(sleeping(), 5);
  const auto play_ten_seconds = [&] {
    play(masked(), 3);
    play(moving(), 4);
    play(masked(), 3);
  };
  for (int spell = 0; spell < 2; ++spell) play_ten_seconds();
  EXPECT_THAT(sounding(), IsEmpty());
  for (int spell = 2; spell < 18; ++spell) {
    play_ten_seconds();
    ASSERT_THAT(sounding(), ElementsAre("breathing_masked low")) << spell;
  }
  acknowledge("breathing_masked");
  play_ten_seconds();
  EXPECT_THAT(sounding(), ElementsAre("breathing_masked medium"));
  EXPECT_TRUE(bed.view().is_masked);
  play(sleeping(), 1);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(Visits, CareAtTheBedsideHidesTheBreathToo) {
  play(sleeping(), 5);
  play(in(BedPhase::attended, moving(), 1), 25);
  EXPECT_THAT(sounding(), ElementsAre("breathing_masked low"));
}

TEST_F(Visits, WithThatAlertOffAnotherSaysThatApneaCannotBeSeen) {
  settings.usual.rules.at("breathing_masked").enabled = false;
  use_sensors({"a"});
  play(masked(), 35);
  EXPECT_THAT(sounding(), ElementsAre("apnea_unwatched medium"));
}

TEST_F(Visits, AVisitorsRatesAreNotShownAndEndNoAlert) {
  play(sleeping(30), 60);
  for (int pause_s = 10; pause_s < 25; ++pause_s) play(not_breathing(pause_s), 1);
  const std::vector<std::string> before = sounding();
  ASSERT_THAT(before, ElementsAre("apnea high", "heart_rate_low high"));
  Reading visitor = in(BedPhase::attended, sleeping(), 1);
  visitor.breathing.is_masked = true;
  play(visitor, 600);
  EXPECT_EQ(sounding(), before);
  EXPECT_EQ(bed.view().vitals[respiration_rate_vital].status, Status::someone_else);
  EXPECT_EQ(bed.view().vitals[heart_rate_vital].status, Status::someone_else);
}

TEST_F(Visits, APauseThatIsMaskedBeforeItsDelayIsOverStillRaisesApnea) {
  stop_breathing(12);
  play(masked(), 12);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
}

TEST_F(Visits, ASecondRadarThatSeesTheBreathOrItsAbsenceCounts) {
  use_sensors({"a", "b"});
  play({{"a", sleeping()}, {"b", masked()}}, 300);
  EXPECT_THAT(sounding(), IsEmpty());
  EXPECT_FALSE(bed.view().is_masked);
  EXPECT_EQ(bed.view().vitals[respiration_rate_vital].value, 14);
  stop_breathing(21, {{"b", masked()}});
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
}

TEST_F(Visits, AnOximeterIsNoWitnessOfBreathing) {
  use_sensors({"a", "finger"});
  play({{"a", masked()}, {"finger", rates_only()}}, 25);
  EXPECT_THAT(sounding(), ElementsAre("breathing_masked low"));
  EXPECT_EQ(bed.view().vitals[heart_rate_vital].value, 70);
}

TEST_F(Visits, AMovedSensorSaysSoAndKeepsWhatItKnewThroughARestart) {
  play(in(BedPhase::in_bed, sleeping()), 5);
  play(knocked_aside(), 9);
  EXPECT_THAT(sounding(), IsEmpty());
  play(knocked_aside(), 3);
  EXPECT_THAT(sounding(), ElementsAre("sensor_moved medium"));
  restart(bed.state());
  play(warming_up(), 5);
  play(knocked_aside(), 300);
  EXPECT_THAT(sounding(), ElementsAre("sensor_moved medium"));
  EXPECT_EQ(bed.view().last_known_occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.state().sensors.at("a").known.memory,
            (Memory{Occupancy::occupied, 1.5, 2, 1, 0, BedPhase::unseen}));
  play(in(BedPhase::in_bed, sleeping()), 1);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(Visits, AMovedSensorEndsNoApnea) {
  stop_breathing(25);
  play(knocked_aside(), 60);
  EXPECT_THAT(sounding(), ElementsAre("apnea high", "sensor_moved medium"));
}

TEST_F(Visits, AnEmptyBedWhoseSensorIsMovedIsUnknownUntilItIsDeclaredEmpty) {
  play(in(BedPhase::empty, nobody_seen()), 5);
  play(knocked_aside(), 200);
  EXPECT_EQ(bed.view().occupancy, Occupancy::unknown);
  EXPECT_THAT(sounding(), ElementsAre("sensor_moved medium"));
  bed.declare_empty("night shift", now);
  EXPECT_EQ(bed.view().phase, BedPhase::empty);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(Visits, AnUnsureExitIsReportedAndSuppressesNoApnea) {
  play(sleeping(), 5);
  play(in(BedPhase::maybe_gone, without_rates(Status::weak_signal, {})), 17);
  EXPECT_THAT(sounding(), ElementsAre("exit_unconfirmed medium"));
  play(in(BedPhase::maybe_gone, not_breathing(20)), 1);
  EXPECT_THAT(sounding(), ElementsAre("apnea high", "exit_unconfirmed medium"));
  EXPECT_EQ(bed.view().occupancy, Occupancy::occupied);
  bed.declare_empty("night shift", now);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(Visits, AnExitIsNotInDoubtWhileAnotherRadarCountsBreaths) {
  use_sensors({"a", "b"});
  play({{"a", in(BedPhase::maybe_gone, without_rates(Status::weak_signal, {}))}, {"b", sleeping()}},
       60);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(Visits, GettingUpEndsNoApneaUntilBreathsAreCounted) {
  stop_breathing(25);
  Reading rising = in(BedPhase::leaving, moving());
  rising.breathing.apnea = false;
  play(rising, 60);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  play(in(BedPhase::leaving, sleeping()), 1);
  EXPECT_EQ(alert("apnea").state, AlertState::latched);
}

TEST_F(Visits, SomeoneWhoGetsUpAndIsThenNotSeenMayHaveFallen) {
  play(sleeping(), 5);
  play(in(BedPhase::leaving, without_rates(Status::weak_signal, {})), 200);
  EXPECT_THAT(sounding(), ElementsAre("apnea_unwatched medium"));
  EXPECT_THAT(alert("apnea_unwatched").detail, testing::HasSubstr("fallen"));
}

TEST_F(Visits, EffortWithoutAirIsHighUntilTheSensorThatSawItSeesOrdinaryBreaths) {
  use_sensors({"a", "b"});
  play({{"a", choking()}, {"b", sleeping()}}, 9);
  EXPECT_THAT(sounding(), IsEmpty());
  play({{"a", choking()}, {"b", sleeping()}}, 3);
  EXPECT_THAT(sounding(), ElementsAre("obstructed_breathing high"));
  restart(bed.state());
  for (const Reading& doubt : {warming_up(), moving(), masked(), knocked_aside(), sleeping()}) {
    play({{"a", doubt}, {"b", sleeping()}}, 15);
    ASSERT_THAT(sounding(), Contains("obstructed_breathing high"));
  }
  play({{"a", sleeping()}, {"b", sleeping()}}, 6);
  EXPECT_EQ(alert("obstructed_breathing").state, AlertState::latched);
}

TEST_F(Visits, EffortsThatAreSeenOnAndOffAddUp) {
  for (int spell = 0; spell < 4; ++spell) {
    play(choking(), 4);
    play(sleeping(), 2);
  }
  EXPECT_THAT(sounding(), ElementsAre("obstructed_breathing high"));
}

TEST_F(Visits, ARestartOverAnEmptyBedRaisesNothing) {
  play(in(BedPhase::empty, nobody_seen()), 5);
  restart(bed.state());
  play(warming_up(), 30);
  EXPECT_EQ(bed.view().phase, BedPhase::unknown);
  play(in(BedPhase::empty, nobody_seen()), 1);
  EXPECT_EQ(bed.view().phase, BedPhase::empty);
  EXPECT_THAT(alert_events(), IsEmpty());
}

}  // namespace
}  // namespace vitals::test
