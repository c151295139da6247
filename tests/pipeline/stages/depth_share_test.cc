#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

using testing::DoubleNear;
using testing::Optional;

ReadingMatcher depth_share(const testing::Matcher<const std::optional<double>&>& matcher) {
  return testing::Field(&Reading::breathing, testing::Field(&Breathing::depth_share, matcher));
}

ReadingMatcher share_near(double share, double tolerance) {
  return depth_share(Optional(DoubleNear(share, tolerance)));
}

TEST(DepthShare, FallsWithBreathsThatFadeForMinutesAndStaysDown) {
  for (const double fade_s : {300, 900}) {
    Playback belt = belt_of([=](double t) {
      return std::lerp(5, 1, std::clamp((t - 200) / fade_s, 0.0, 1.0)) * cycles(t, 12);
    });
    EXPECT_THAT(belt.during(45, 200), always(share_near(1, 0.05)));
    EXPECT_THAT(belt.during(1130, 1300), always(share_near(0.22, 0.03))) << fade_s;
  }
}

TEST(DepthShare, IsWholeAgainAfterDeepBreathing) {
  for (const double deep_mm : {8, 24}) {
    Playback belt =
        belt_of([=](double t) { return (t > 60 && t < 180 ? deep_mm : 3) * cycles(t, 15); });
    EXPECT_THAT(belt.during(205, 300), always(share_near(0.85, 0.2))) << deep_mm;
  }
}

TEST(DepthShare, IsLowWhenBreathsAreFarSmallerAfterAGasp) {
  Playback belt = belt_of([](double t) {
    return (t < 120 ? 5 : t < 124 ? 20 : 1) * cycles(t, 15);
  });
  EXPECT_THAT(belt.during(155, 300), always(share_near(0.4, 0.05)));
}

// Breaths of `before_mm` from 100 s, a turn at 240 s, and then breaths of 1 mm.
Playback turning_belt(double before_mm) {
  return belt_of([=](double t) {
    if (t >= 240 && t < 248) return 100 * cycles(t, 30);
    return (t < 100 ? 5 : t < 240 ? before_mm : 1) * cycles(t, 15);
  });
}

TEST(DepthShare, BeginsAgainAfterATurn) {
  Playback belt = turning_belt(5);
  EXPECT_THAT(belt.during(246, 262), always(depth_share(testing::Eq(std::nullopt))));
  EXPECT_THAT(belt.during(280, 340), always(share_near(1, 0.1)));
}

TEST(DepthShare, StaysLowWhenSomeoneWithFadedBreathsIsTurned) {
  EXPECT_THAT(turning_belt(1.5).during(280, 400), always(share_near(0.3, 0.05)));
}

TEST(DepthShare, ShowsAShallowSpellAndAPauseToARadar) {
  Playback room({.pauses = {{{200, 40}}}, .spells = {{{80, 80}, 0.3}}});
  EXPECT_THAT(room.during(45, 80), always(share_near(1, 0.2)));
  EXPECT_THAT(room.during(115, 150), always(share_near(0.33, 0.1)));
  EXPECT_THAT(room.during(222, 240), always(share_near(0, 0.1)));
}

}  // namespace
}  // namespace vitals
