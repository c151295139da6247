#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/random.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using sim::for_ever;
using sim::transit_s;
using testing::AllOf;
using testing::Not;
using enum Occupancy;

constexpr sim::Absence nobody{{-transit_s, for_ever}};
constexpr sim::Pause arrest_from(double start_s) {
  return {{start_s, for_ever}, sim::Pause::Onset::quiet, true};
}

// Each seed is another room and another body.
class AnyRoom : public testing::TestWithParam<uint64_t> {
 protected:
  static Playback play(sim::Script script, const GraphSpec& spec = builtin_graph("uwb")) {
    script.seed = GetParam();
    return Playback(script, spec);
  }
};

INSTANTIATE_TEST_SUITE_P(Occupancy, AnyRoom, testing::Range<uint64_t>(1, 7));

TEST_P(AnyRoom, IsUnknownAndThenVacantWhenEmpty) {
  Playback room = play({.absences = {nobody}});
  EXPECT_THAT(room.during(1, 10), always(is(unknown)));
  EXPECT_THAT(room.during(30, 200), always(AllOf(is(vacant), heart_missing(Status::nobody_there),
                                                 breath_missing(Status::nobody_there))));
  EXPECT_FALSE(room.at(200).presence.departure_seen);
}

TEST_P(AnyRoom, FollowsSomeoneOutAndBackIn) {
  Playback room = play({.absences = {{{50, 80}}}});
  EXPECT_THAT(room.during(15, 52), always(is(occupied)));
  EXPECT_THAT(room.during(58, 122), always(no_rates()));
  EXPECT_THAT(room.during(80, 122), always(is(vacant)));
  EXPECT_TRUE(room.at(80).presence.departure_seen);
  EXPECT_THAT(room.during(145, 170), always(is(occupied)));
  EXPECT_THAT(room.during(1, 170), always(Not(in_apnea())));
}

TEST_P(AnyRoom, TakesNoFlickerAtTheEndsOfAFrameForAVisitor) {
  sim::Random random(GetParam(), sim::Random::Stream::loss);
  const auto scene = frames_of(sim::make_scene(SensorKind::uwb, {.seed = GetParam()}));
  Playback room(builtin_graph("uwb"), [&] {
    Frame frame = scene();
    std::vector<float> flicker(4);  // two I/Q bins
    random.add_noise(flicker, 3e-4);
    for (size_t i = 0; i < flicker.size(); ++i) {
      frame.values[i] += flicker[i];
      frame.values[frame.values.size() - 1 - i] += flicker[i];
    }
    return frame;
  });
  int steps = 0;
  room.graph.tap("walks.walks", [&](const Frame&) { ++steps; });
  for (const Reading& reading : room.during(40, 100)) {
    EXPECT_EQ(reading.presence.phase, BedPhase::in_bed);
    EXPECT_EQ(reading.presence.others_in_view, 0);
    EXPECT_THAT(reading, Not(breath_missing()));
  }
  EXPECT_EQ(steps, 0);
}

TEST_P(AnyRoom, IsNotOccupiedByAFanOrAPasserBy) {
  Playback room = play({.fan = sim::Fan{}, .absences = {nobody}, .visits = {{{60, 6}}, {{90, 5}}}});
  EXPECT_THAT(room.during(35, 130), always(AllOf(is(vacant), no_rates())));
}

TEST_P(AnyRoom, IsVacantAgainWhenSomeoneLeavesPastTheEndOfTheFrames) {
  Playback room = play({.absences = {nobody}, .visits = {{{40, 50}, 1.2}}});
  EXPECT_THAT(room.during(110, 130), always(is(vacant)));
}

TEST_P(AnyRoom, StaysOccupiedWhenSomeonePassesBehindAnArrest) {
  Playback room = play(
      {.fan = sim::Fan{}, .pauses = {arrest_from(50)}, .visits = {{{48, 6}}, {{80, 40}, 0.8}}});
  EXPECT_THAT(room.during(63, 160), always(AllOf(is(occupied), in_apnea(), no_rates())));
}

TEST_P(AnyRoom, StaysOccupiedWhenAVisitorLeavesTheSideOfAnArrest) {
  Playback room = play({.pauses = {arrest_from(80)}, .visits = {{{50, 50}, 0.2}}});
  EXPECT_THAT(room.during(15, 160), always(is(occupied)));
  EXPECT_THAT(room.during(125, 160), always(in_apnea()));
}

TEST_P(AnyRoom, StaysOccupiedWhenATurnEndsInAnArrest) {
  for (const double distance_m : {1.2, 2.7}) {
    Playback room = play({.sleeper = {.distance_m = distance_m},
                          .absences = {{{-transit_s, 50}}},
                          .turns = {{{90, 8}}},
                          .pauses = {arrest_from(96)}});
    EXPECT_THAT(room.during(60, 160), always(is(occupied))) << distance_m;
    EXPECT_THAT(room.during(113, 160), always(in_apnea())) << distance_m;
  }
}

TEST_P(AnyRoom, IsNeverVacantWhileAHeartbeatShows) {
  EXPECT_THAT(
      play({.sleeper = {.distance_m = 1.2, .heartbeat_mm = 0.3}, .pauses = {{{-10, for_ever}}}})
          .during(1, 120),
      always(Not(is(vacant))));
}

TEST(Occupancy, IgnoresAPersonBeyondTheZoneOrInAnExclusion) {
  const sim::Script script{.sleeper = {.distance_m = 2.2}};
  GraphSpec zoned = builtin_graph("uwb");
  zoned.set_zone({0.35, 1.5});
  GraphSpec excluded = builtin_graph("uwb");
  excluded.set_exclusions({{1.6, 3.2}});
  EXPECT_THAT(Playback(script).at(40), is(occupied));
  EXPECT_THAT(Playback(script, zoned).at(40), is(vacant));
  EXPECT_THAT(Playback(script, excluded).at(40), is(vacant));
}

TEST(Occupancy, ShowsTheScoreThatItsThresholdIsHeldAgainst) {
  GraphSpec deaf = builtin_graph("uwb");
  deaf.set_parameter("occupancy.threshold_db", 55.0);
  const Presence presence = Playback({}, deaf).at(40).presence;
  EXPECT_EQ(presence.threshold_db, 55);
  EXPECT_THAT(presence.score_db, AllOf(testing::Gt(15), testing::Lt(55)));
  EXPECT_EQ(presence.occupancy, unknown);
}

TEST(Occupancy, TakesAnOperatorsWordOnlyUntilItSeesABreath) {
  Playback room({.pauses = {{{40, 60}, sim::Pause::Onset::quiet, true}}});
  ASSERT_THAT(room.at(60), in_apnea());
  room.graph.recall({.occupancy = vacant});
  EXPECT_THAT(room.during(62, 100), always(AllOf(is(vacant), Not(in_apnea()))));
  EXPECT_THAT(room.at(116), is(occupied));
}

}  // namespace
}  // namespace vitals
