#include "pipeline/graph/profile_bands.h"
#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

TEST(SlowBreaths, AreCalledSoUntilThereAreEnoughToCount) {
  Playback belt =
      belt_of([](double t) { return 4 * cycles(t, t < 60 ? 15 : 3) + 0.2 * cycles(t, 72); });
  EXPECT_THAT(belt.during(105, 240),
              always(testing::AnyOf(breath_missing(Status::too_slow), breath_near(3, 0.5))));
}

TEST(SlowBreaths, AreSoWhenEachPauseIsJustShortOfAnApnea) {
  Playback belt =
      belt_of([](double t) { return t < 60 || std::fmod(t, 12) < 4 ? 4 * cycles(t, 15) : 0; });
  EXPECT_THAT(belt.during(120, 240), always(testing::AnyOf(breath_missing(Status::too_slow),
                                                           breath_near(5, 1), in_apnea())));
}

TEST(FadedBreaths, DoNotPassForOrdinaryOnesInANewGraph) {
  Playback before = belt_of([](double t) { return (t < 200 ? 4 : 1.2) * cycles(t, 15); });
  Playback after = belt_of([](double t) { return 1.2 * cycles(t, 15); });
  after.graph.recall(Memory::of(before.at(260)));
  EXPECT_NEAR(after.at(400).breathing.depth_share.value_or(1), 0.3, 0.05);
}

TEST(SlowBreaths, AreNotOrdinaryOnesAroundASigh) {
  Playback belt = belt_of([](double t) { return (t > 80 && t < 84 ? 40 : 4) * cycles(t, 15); });
  EXPECT_THAT(belt.during(30, 160), always(testing::Not(breath_missing(Status::too_slow))));
}

TEST(SlowBreaths, AreNotQuietOnesAmongRestlessSwings) {
  Playback belt = belt_of([](double t) {
    return 2 * cycles(t, 15) +
           (t > 100 && std::fmod(t, 23) < 6 ? 30 * cycles(std::fmod(t, 23), 10) : 0);
  });
  EXPECT_THAT(belt.during(100, 300), always(testing::Not(breath_missing(Status::too_slow))));
}

TEST(FastBreaths, OfAnInfantAreCountedAndItsHeartbeatHidesNoApnea) {
  const auto chest_mm = [](double t) {
    return (t < 90 ? 2 * cycles(t, 84) : 0) + 0.2 * cycles(t, 150);
  };
  Playback belt(with_bands(builtin_graph("chest"), Profile::infant),
                sampled(25, with_belt_noise(chest_mm)));
  EXPECT_THAT(belt.during(40, 90), always(breath_near(84)));
  EXPECT_THAT(belt.during(103, 200), always(in_apnea()));
}

TEST(FastBreaths, AreNotShownAsThePulseToo) {
  GraphSpec fooled = builtin_graph("chest");
  fooled.stages.back().inputs.at("heart") = "breath.rate";
  Playback belt(fooled, sampled(25, with_belt_noise([](double t) { return cycles(t, 48); })));
  EXPECT_THAT(belt.during(40, 60), always(testing::AllOf(breath_near(48), heart_missing())));
}

}  // namespace
}  // namespace vitals
