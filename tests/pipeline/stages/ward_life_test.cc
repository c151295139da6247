#include <algorithm>

#include "sensors/sim/ward/ward_scene.h"
#include "sensors/sim/ward/ward_scripts.h"
#include "sensors/sim/ward/ward_truth.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using sim::ward::Expectation;
using sim::ward::MountKind;

ReadingMatcher in_phase(const testing::Matcher<BedPhase>& phase) {
  return testing::Field(&Reading::presence, testing::Field(&Presence::phase, phase));
}

ReadingMatcher has_others(const testing::Matcher<int>& count) {
  return testing::Field(&Reading::presence, testing::Field(&Presence::others_in_view, count));
}

ReadingMatcher is_said_to_breathe() {
  return testing::Field(&Reading::breathing, testing::Field(&Breathing::apnea, false));
}

// A radar over a ward bed, whose zone ends at the bed's far side.
struct WardBed {
  WardBed(const std::vector<std::string>& events, MountKind mount, uint64_t seed = 1,
          SensorKind sensor = SensorKind::uwb)
      : kind(sensor),
        script(sim::ward::script_of_events(events, seed, mount)),
        scene(sim::ward::make_ward_scene(kind, script)),
        played(graph(), frames_of(scene)) {}

  GraphSpec graph() const {
    GraphSpec spec = builtin_graph(std::string(to_string(kind)));
    if (kind != SensorKind::doppler) spec.set_zone({0.35, script.chest_range_m() + 0.45});
    return spec;
  }
  size_t first_s(Expectation what) const {
    const auto expected = sim::ward::expectations_of(script);
    const auto found = std::ranges::find(expected, what, &sim::ward::Expected::what);
    return static_cast<size_t>(expected.at(found - expected.begin()).start_s);
  }
  size_t end_s() const { return static_cast<size_t>(script.duration_s) - 1; }
  std::vector<Reading> from(size_t time_s) { return played.during(time_s, end_s()); }
  std::vector<Reading> last_minute() { return from(end_s() - 60); }

  SensorKind kind;
  sim::ward::WardScript script;
  std::shared_ptr<FrameReader> scene;
  Playback played;
};

class WardLife : public testing::TestWithParam<MountKind> {};

INSTANTIATE_TEST_SUITE_P(Mounts, WardLife,
                         testing::Values(MountKind::wall, MountKind::ceiling, MountKind::stand),
                         [](const auto& mount) { return std::string(to_string(mount.param)); });

TEST_P(WardLife, ANurseAttendsAndGoesWithNoAlarm) {
  WardBed bed({"nurse"}, GetParam());
  EXPECT_THAT(bed.from(20), testing::Contains(testing::AllOf(in_phase(BedPhase::attended),
                                                             has_others(testing::Ge(1)))));
  EXPECT_THAT(bed.from(20),
              always(testing::AllOf(is(Occupancy::occupied), testing::Not(in_apnea()))));
  EXPECT_THAT(bed.last_minute(), always(testing::AllOf(in_phase(BedPhase::in_bed), has_others(0))));
}

TEST_P(WardLife, NoVisitorLendsTheirBreathToAnArrestOrTakesThePatientAway) {
  for (const char* event : {"arrest_before_visit", "arrest_during_visit", "arrest_by_sitter"}) {
    SCOPED_TRACE(event);
    WardBed bed({event}, GetParam());
    EXPECT_THAT(bed.from(20), always(is(Occupancy::occupied)));
    EXPECT_THAT(bed.from(bed.first_s(Expectation::pulseless) + 15),
                always(testing::AllOf(no_rates(), testing::Not(is_said_to_breathe()))));
    EXPECT_THAT(bed.last_minute(), always(in_apnea()));
  }
}

TEST_P(WardLife, ARestartDuringAVisitLosesNeitherPatientNorVisitor) {
  WardBed bed({"arrest_during_visit"}, GetParam());
  const size_t restart_s = bed.first_s(Expectation::pulseless) + 12;
  const Reading last = bed.played.at(restart_s);
  ASSERT_THAT(last, in_phase(BedPhase::attended));

  Playback restarted(bed.graph(), frames_of(bed.scene));
  restarted.graph.recall(Memory::of(last));
  EXPECT_THAT(restarted.during(1, bed.end_s() - restart_s - 1),
              always(testing::AllOf(is(Occupancy::occupied), no_rates(),
                                    testing::Not(is_said_to_breathe()))));
}

TEST_P(WardLife, AnEscortedExitIsNoApnea) {
  WardBed bed({"escorted_exit"}, GetParam());
  EXPECT_THAT(bed.from(1), always(testing::Not(in_apnea())));
  EXPECT_THAT(bed.last_minute(),
              always(testing::AllOf(
                  no_rates(), in_phase(testing::AnyOf(BedPhase::empty, BedPhase::maybe_gone)))));
}

TEST_P(WardLife, NothingThatSwaysNearbyEndsAnArrest) {
  for (const char* condition : {"curtain", "mattress", "neighbour"}) {
    SCOPED_TRACE(condition);
    WardBed bed({condition, "arrest"}, GetParam());
    EXPECT_THAT(bed.from(bed.first_s(Expectation::pulseless) + 30),
                always(testing::AllOf(is(Occupancy::occupied), breath_missing(),
                                      testing::Not(is_said_to_breathe()))));
  }
}

TEST_P(WardLife, ASensorThatWasKnockedOrCoveredSaysSo) {
  for (const char* event : {"knocked", "covered"}) {
    SCOPED_TRACE(event);
    WardBed bed({event}, GetParam());
    EXPECT_THAT(bed.from(20), always(testing::Not(is(Occupancy::vacant))));
    EXPECT_THAT(bed.last_minute(),
                always(testing::AllOf(in_phase(BedPhase::unseen), testing::Not(in_apnea()),
                                      breath_missing(Status::sensor_moved))));
  }
}

TEST_P(WardLife, APatientWhoCameWhileTheSensorWasOffIsNeverAbsent) {
  WardBed bed({"arrival_while_off"}, GetParam());
  const auto back_s = static_cast<size_t>(bed.script.outages.at(0).end_s());
  EXPECT_THAT(bed.from(back_s), always(testing::Not(is(Occupancy::vacant))));
  EXPECT_THAT(bed.last_minute(), always(is(Occupancy::occupied)));
}

TEST_P(WardLife, APatientWhoIsHelpedIntoBedIsNeverAbsent) {
  for (const uint64_t seed : {1, 2, 3}) {
    SCOPED_TRACE(seed);
    WardBed bed({"escorted_arrival"}, GetParam(), seed);
    EXPECT_THAT(bed.from(bed.first_s(Expectation::occupied) + 15),
                always(testing::Not(is(Occupancy::vacant))));
  }
}

TEST_P(WardLife, ANurseWhoCameWhileTheSensorWasOffDoesNotEmptyTheBed) {
  for (const uint64_t seed : {1, 2, 3}) {
    SCOPED_TRACE(seed);
    WardBed bed({"arrest_after_outage"}, GetParam(), seed);
    EXPECT_THAT(bed.from(20), always(testing::Not(is(Occupancy::vacant))));
  }
}

TEST_P(WardLife, TheBedsMotorIsNoApnea) {
  for (const char* event : {"bed_head", "bed_raised"}) {
    SCOPED_TRACE(event);
    WardBed bed({event}, GetParam());
    EXPECT_THAT(bed.last_minute(),
                always(testing::AllOf(is(Occupancy::occupied), is_said_to_breathe())));
  }
}

TEST(DopplerInAWard, TakesNoVisitorsComingForThePatientsRising) {
  for (uint64_t seed = 1; seed <= 12; ++seed) {
    SCOPED_TRACE(seed);
    WardBed bed({"arrest_during_visit"}, MountKind::stand, seed, SensorKind::doppler);
    EXPECT_THAT(bed.from(20), always(testing::Not(is(Occupancy::vacant))));
  }
}

TEST(Panting, IsAPersonAndNoFan) {
  for (const double bpm : {55.0, 70.0}) {
    Playback room(
        {.sleeper = {.heart_rate_bpm = 115, .respiration_rate_bpm = bpm, .breath_depth_mm = 2}});
    EXPECT_THAT(room.during(25, 120),
                always(testing::AllOf(is(Occupancy::occupied), testing::Not(in_apnea()))))
        << bpm;
    EXPECT_THAT(room.during(25, 120), testing::Contains(breath_near(bpm, 3))) << bpm;
  }
}

}  // namespace
}  // namespace vitals
