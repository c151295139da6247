#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::Field;
using testing::Lt;
using testing::Not;

// Quiet breaths of 3 mm, then from 60 to 180 s breaths that are eight times as deep.
Playback belt_after_deep_breaths(std::function<double(double)> then_mm) {
  return belt_of([then_mm = std::move(then_mm)](double t) {
    return t < 180 ? (t < 60 ? 3 : 24) * cycles(t, 15) : then_mm(t);
  });
}

TEST(SmallBreaths, OfTheQuietSizeAreNoPauseAfterDeepOnes) {
  for (const double per_minute : {8, 15, 30}) {
    Playback belt = belt_after_deep_breaths([=](double t) { return 3 * cycles(t, per_minute); });
    EXPECT_THAT(belt.during(20, 260), always(Not(in_apnea()))) << per_minute;
  }
}

TEST(SmallBreaths, OfAThirdOfThatCountByTheirRhythm) {
  Playback belt = belt_after_deep_breaths([](double t) { return cycles(t, 15); });
  EXPECT_THAT(belt.during(180, 300),
              always(Field(&Reading::breathing, Field(&Breathing::pause_s, Lt(13)))));
  EXPECT_THAT(belt.during(195, 300), always(Not(in_apnea())));
}

TEST(SmallBreaths, AreNotAHeartbeatOfTheSameSize) {
  for (const double bpm : {30, 40, 70}) {
    Playback belt = belt_after_deep_breaths([=](double t) { return cycles(t, bpm); });
    EXPECT_THAT(belt.during(192, 300), always(in_apnea())) << bpm;
  }
}

TEST(SmallBreaths, AreNotDriftOrARippleOfATenth) {
  Playback belt = belt_after_deep_breaths(
      [](double t) { return 0.3 * cycles(t, 15) + 2 * cycles(t, 1) + 0.05 * (t - 180); });
  EXPECT_THAT(belt.during(192, 300), always(in_apnea()));
}

// Deep breaths begin at `restless_s`. The trace is frozen from 100 to 160 s.
Playback freezing_belt(double restless_s, double step_mm) {
  auto chest_mm = with_belt_noise(
      [=](double t) { return (t >= restless_s && t < 100 ? 15 : 3) * cycles(t, 15); });
  return {builtin_graph("chest"), sampled(10, [=](double t) {
            return t >= 100 && t < 160 ? 0 : step_mm * std::round(chest_mm(t) / step_mm);
          })};
}

TEST(FrozenTrace, IsNeitherAPauseNorBreathing) {
  const auto cannot_tell = Field(&Reading::breathing, Field(&Breathing::apnea, std::nullopt));
  for (const double restless_s : {88, 100}) {
    SCOPED_TRACE(restless_s);
    Playback belt = freezing_belt(restless_s, 0.001);
    EXPECT_THAT(belt.during(110, 159),
                always(AllOf(is(Occupancy::occupied), cannot_tell, breath_missing())));
    EXPECT_THAT(belt.during(20, 200), always(Not(in_apnea())));
    EXPECT_THAT(belt.at(200), breath_near(15));
  }
}

TEST(FrozenTrace, FromACoarseInstrumentIsAPause) {
  EXPECT_THAT(freezing_belt(88, 0.1).during(112, 159), always(in_apnea()));
}

}  // namespace
}  // namespace vitals
