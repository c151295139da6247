#include <cmath>
#include <numbers>

#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using sim::for_ever;
using testing::AllOf;
using testing::Ge;
using testing::Le;
using testing::Not;
using enum sim::Pause::Onset;

TEST(Apnea, IsFlaggedAtTenSecondsWhateverCameBefore) {
  for (const auto onset : {quiet, deep_breath, held_in, start}) {
    SCOPED_TRACE(static_cast<int>(onset));
    Playback room({.pauses = {{{60, 30}, onset}}});
    EXPECT_THAT(room.during(1, 65), always(Not(in_apnea())));
    EXPECT_THAT(room.during(72, 90), always(AllOf(in_apnea(), breath_missing(Status::apnea))));
    // A start hides the last breath, so the pause is timed from the one before.
    const double hidden_s = onset == start ? 60.0 / 14 : 0;
    EXPECT_THAT(room.at(85).breathing.pause_s, AllOf(Ge(24), Le(26 + hidden_s)));
    EXPECT_THAT(room.during(94, 130), always(Not(in_apnea())));
    EXPECT_THAT(room.at(130), breath_near(14));
  }
}

TEST(Apnea, HoldsForOverAnHourWhileTheHeartGoesOn) {
  Playback room({.pauses = {{{60, for_ever}}}});
  EXPECT_THAT(room.during(72, 4000), always(AllOf(is(Occupancy::occupied), in_apnea())));
  EXPECT_THAT(room.at(4000), heart_near(68));
}

TEST(Apnea, HoldsForOverAnHourWithNoPulseAndShowsNone) {
  Playback room({.pauses = {{{60, for_ever}, quiet, true}}});
  EXPECT_THAT(room.during(72, 4000),
              always(AllOf(is(Occupancy::occupied), in_apnea(), no_rates())));
}

TEST(Apnea, IsNotShallowBreathing) {
  Playback room({.spells = {{{60, 200}, 0.25}}});
  EXPECT_THAT(room.during(1, 280), always(Not(in_apnea())));
}

TEST(Apnea, IsNotFiveBreathsAMinute) {
  for (const uint64_t seed : {1, 2, 3}) {
    Playback room({.seed = seed, .sleeper = {.respiration_rate_bpm = 5}});
    EXPECT_THAT(room.during(20, 300), always(AllOf(is(Occupancy::occupied), Not(in_apnea()))));
  }
}

TEST(Apnea, IsFlaggedAfterBreathsHaveFadedAway) {
  Playback room({.pauses = {{{300, for_ever}}}, .spells = {{{60, 1000}, 0.3}}});
  EXPECT_THAT(room.during(313, 500), always(in_apnea()));
}

TEST(Apnea, IsNotHiddenByAHeldBreathThatLeaks) {
  Playback belt(builtin_graph("chest"), sampled(25, [](double time_s) {
                  return time_s < 60 ? std::cos(time_s * std::numbers::pi / 2)
                                     : 1 - 0.2 * (time_s - 60);
                }));
  EXPECT_THAT(belt.during(20, 65), always(Not(in_apnea())));
  EXPECT_THAT(belt.during(74, 85), always(in_apnea()));
}

TEST(Apnea, IsNotEndedByATwitch) {
  Playback room({.twitches = {{{90, 1.5}}}, .pauses = {{{60, for_ever}}}});
  EXPECT_THAT(room.during(72, 130), always(in_apnea()));
}

TEST(Apnea, GoesOnInANewGraphThatSeesOnlyStillness) {
  const Memory memory = Memory::of(Playback({.pauses = {{{60, for_ever}}}}).at(90));
  for (const bool pulseless : {false, true}) {
    Playback after({.pauses = {{{-30, for_ever}, quiet, pulseless}}});
    after.graph.recall(memory);
    EXPECT_THAT(after.during(1, 120), always(AllOf(is(Occupancy::occupied), in_apnea())));
    EXPECT_NEAR(after.at(120).breathing.pause_s, 150, 3);
  }
}

TEST(Apnea, GoesOnAcrossAGapInTheFrames) {
  sim::UwbScene scene({.pauses = {{{60, for_ever}, quiet, true}}});
  Playback room(builtin_graph("uwb"), [&] {
    Frame frame = *scene.next();
    while (to_seconds(frame.time) > 80 && to_seconds(frame.time) < 110) frame = *scene.next();
    return frame;
  });
  EXPECT_THAT(room.during(83, 109),
              always(AllOf(is(Occupancy::unknown), heart_missing(Status::sensor_offline))));
  EXPECT_THAT(room.during(111, 170), always(AllOf(is(Occupancy::occupied), in_apnea())));
}

}  // namespace
}  // namespace vitals
