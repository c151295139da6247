#include "sensors/sim/ward/ward_scripts.h"

#include <set>

#include <gmock/gmock.h>

#include "sensors/sim/ward/events/event_table.h"
#include "sensors/sim/ward/ward_truth.h"
#include "tests/sensors/expect_error.h"

namespace vitals::sim::ward {
namespace {

WardScript wall_script(const std::vector<std::string>& events) {
  return script_of_events(events, 1, MountKind::wall);
}

std::vector<Expected> expected_as(const WardScript& script, Expectation what) {
  std::vector<Expected> all = expectations_of(script);
  std::erase_if(all, [&](const Expected& expected) { return expected.what != what; });
  return all;
}

template <class Event>
bool follow_each_other(const std::vector<Event>& events) {
  return std::ranges::adjacent_find(events, [](const Span& first, const Span& second) {
           return second.start_s < first.end_s() - 1e-6;
         }) == events.end();
}

void expect_possible_moves(const Person& person) {
  EXPECT_TRUE(follow_each_other(person.moves));
  EXPECT_TRUE(follow_each_other(person.shakes));
  EXPECT_TRUE(follow_each_other(person.physiology.pauses));
  EXPECT_TRUE(follow_each_other(person.physiology.spells));
  Vector from_m = person.first_pose.hips_m;
  for (const Move& move : person.moves) {
    EXPECT_LT((move.to.hips_m - from_m).norm() / move.duration_s, 1.5) << move.start_s;
    from_m = move.to.hips_m;
  }
}

// The truth is written beside the moves, not derived from them, so the two could differ.
void expect_consistent(const WardScript& script) {
  expect_possible_moves(script.patient);
  for (const Person& visitor : script.visitors) expect_possible_moves(visitor);
  for (const Expected& expected : expectations_of(script)) {
    EXPECT_GT(expected.duration_s, 0);
    EXPECT_LE(expected.end_s(), script.duration_s + 1e-6);
    for (int tenth = 0; tenth <= 10; ++tenth) {
      const double time_s = expected.start_s + expected.duration_s * tenth / 10;
      const Vector hips_m = script.patient.pose_at(time_s).hips_m;
      if (expected.what == Expectation::vacant) {
        EXPECT_EQ(script.layout.visibility(hips_m), 0) << time_s;
      } else if (expected.what == Expectation::occupied) {
        EXPECT_LT((hips_m - script.layout.hips_m()).norm(), bed_half_width_m) << time_s;
      }
    }
  }
}

TEST(WardScripts, EachEventAgreesWithItsTruth) {
  for (const WardEvent& event : ward_events()) {
    SCOPED_TRACE(event.name);
    expect_consistent(wall_script({std::string(event.name)}));
  }
}

TEST(WardScripts, RandomHoursAgreeWithTheirTruthAndHoldEveryEvent) {
  std::set<std::string_view> seen;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const WardScript script = random_hour(seed, all_mounts[seed % all_mounts.size()]);
    EXPECT_THAT(script.duration_s, testing::AllOf(testing::Ge(3600), testing::Lt(4500)));
    expect_consistent(script);
    seen.insert(script.conditions.begin(), script.conditions.end());
    for (const NamedEvent& event : script.events) seen.insert(event.name);
  }
  for (const WardEvent& event : ward_events()) EXPECT_TRUE(seen.contains(event.name)) << event.name;
}

TEST(WardScripts, RefuseEventsThatAreUnknownOrOutOfOrder) {
  const auto refusal = [](const std::vector<std::string>& events) -> std::string {
    return test::error_of([&] { wall_script(events); }).what();
  };
  EXPECT_THAT(refusal({"curtin"}), testing::HasSubstr("curtain"));
  EXPECT_THAT(refusal({"exit", "turn"}), testing::HasSubstr("'turn' cannot follow"));
  EXPECT_THAT(refusal({"arrest", "exit"}), testing::HasSubstr("'exit' cannot follow"));
}

TEST(WardTruth, CallsAnApneaMaskedWhileSomethingElseMoves) {
  EXPECT_THAT(expected_as(wall_script({"apnea"}), Expectation::apnea), testing::SizeIs(1));
  for (const WardScript& script :
       {wall_script({"apnea_by_sitter"}), wall_script({"curtain", "arrest"})}) {
    EXPECT_THAT(expected_as(script, Expectation::apnea), testing::IsEmpty());
    EXPECT_THAT(expected_as(script, Expectation::masked_apnea), testing::SizeIs(1));
  }
}

TEST(WardTruth, KeepsAnArrestAnEmergencyWhenStaffCome) {
  const WardScript script = wall_script({"arrest_before_visit"});
  const auto emergencies = expected_as(script, Expectation::emergency);
  ASSERT_THAT(emergencies, testing::SizeIs(1));
  EXPECT_DOUBLE_EQ(emergencies.front().start_s, script.events.front().start_s);
  EXPECT_DOUBLE_EQ(emergencies.front().end_s(), script.duration_s);
}

TEST(WardTruth, GivesOnlyTheRatesThatThePatientHas) {
  const WardScript script = wall_script({"apnea", "exit"});
  const Sleeper& sleeper = script.patient.physiology.sleeper;
  EXPECT_THAT(true_rates(script, {0, 15}).respiration_bpm,
              testing::Optional(testing::DoubleNear(sleeper.respiration_rate_bpm, 3)));
  const TrueRates in_apnea = true_rates(script, {script.events.front().start_s + 5, 30});
  EXPECT_THAT(in_apnea.heart_bpm,
              testing::Optional(testing::DoubleNear(sleeper.heart_rate_bpm, 12)));
  EXPECT_FALSE(in_apnea.respiration_bpm);
  EXPECT_FALSE(true_rates(script, {script.duration_s - 30, 30}).heart_bpm);
}

}  // namespace
}  // namespace vitals::sim::ward
