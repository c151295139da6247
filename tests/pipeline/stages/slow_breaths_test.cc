#include "pipeline/graph/profile_bands.h"
#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

TEST(SlowBreaths, AreCalledSoWhenTheyAreTooSlowToCount) {
  Playback belt = belt_of([](double t) { return 4 * cycles(t, t < 60 ? 15 : 3) + 0.2 * cycles(t, 72); });
  EXPECT_THAT(belt.during(105, 240), always(breath_missing(Status::too_slow)));
}

TEST(SlowBreaths, AreNotOrdinaryOnesAroundASigh) {
  Playback belt = belt_of([](double t) { return (t > 80 && t < 84 ? 40 : 4) * cycles(t, 15); });
  EXPECT_THAT(belt.during(30, 160), always(testing::Not(breath_missing(Status::too_slow))));
}

TEST(FastBreaths, AreCountedForAnInfantOnly) {
  const auto panting = [](Profile profile) {
    return Playback(with_bands(builtin_graph("chest"), profile),
                    sampled(25, with_belt_noise([](double t) { return 2 * cycles(t, 84); })));
  };
  EXPECT_THAT(panting(Profile::infant).during(40, 60), always(breath_near(84)));
  EXPECT_THAT(panting(Profile::adult).during(40, 60), always(breath_missing()));
}

}  // namespace
}  // namespace vitals
