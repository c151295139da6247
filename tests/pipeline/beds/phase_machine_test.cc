#include "pipeline/beds/phase_machine.h"

#include <array>

#include <gtest/gtest.h>

namespace vitals {
namespace {

constexpr std::array all_phases{BedPhase::unknown,  BedPhase::empty,   BedPhase::in_bed,
                                BedPhase::attended, BedPhase::leaving, BedPhase::maybe_gone,
                                BedPhase::unseen};
constexpr std::array all_findings{
    BedFinding::nothing_new,   BedFinding::patient_seen,  BedFinding::nobody_seen,
    BedFinding::walk_from_bed, BedFinding::exit_certain,  BedFinding::exit_in_doubt,
    BedFinding::view_changed,  BedFinding::watch_resumed, BedFinding::zone_stirring};

TEST(PhaseMachine, EmptiesAnOccupiedBedOnlyByACertainExitAfterAWalk) {
  for (const BedPhase phase : all_phases) {
    if (occupancy_in(phase) != Occupancy::occupied) continue;
    for (const BedFinding finding : all_findings) {
      const bool is_exit = phase == BedPhase::leaving && finding == BedFinding::exit_certain;
      const BedPhase next = next_phase(phase, {finding});
      EXPECT_EQ(next == BedPhase::empty, is_exit) << to_string(phase);
      EXPECT_NE(next, BedPhase::unknown) << to_string(phase);
    }
  }
}

TEST(PhaseMachine, BelievesAPatientWhoIsSeenInAnyPhase) {
  for (const BedPhase phase : all_phases) {
    EXPECT_EQ(next_phase(phase, {BedFinding::patient_seen}), BedPhase::in_bed);
    EXPECT_EQ(next_phase(phase, {BedFinding::patient_seen, true}), BedPhase::attended);
  }
}

TEST(PhaseMachine, IsAttendedOnlyWhileSomeoneIsAtTheBedside) {
  EXPECT_EQ(next_phase(BedPhase::in_bed, {.is_attended = true}), BedPhase::attended);
  EXPECT_EQ(next_phase(BedPhase::attended, {}), BedPhase::in_bed);
  EXPECT_EQ(next_phase(BedPhase::empty, {.is_attended = true}), BedPhase::empty);
}

TEST(PhaseMachine, DoesNotCallABedEmptyWhileSomethingStirsInIt) {
  EXPECT_EQ(next_phase(BedPhase::empty, {BedFinding::zone_stirring}), BedPhase::unknown);
}

TEST(PhaseMachine, DoubtsWhatMayHaveHappenedInABreak) {
  EXPECT_EQ(next_phase(BedPhase::empty, {BedFinding::watch_resumed}), BedPhase::unknown);
  EXPECT_EQ(next_phase(BedPhase::leaving, {BedFinding::watch_resumed}), BedPhase::maybe_gone);
  EXPECT_EQ(next_phase(BedPhase::unseen, {BedFinding::watch_resumed}), BedPhase::unseen);
}

}  // namespace
}  // namespace vitals
