#include "pipeline/graph/profile_bands.h"
#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

using testing::AnyOf;
using testing::Contains;
using testing::Ge;
using testing::Not;

// Breaths of 5 s, with a rest after each, and a heartbeat.
Playback belt_with_rests(double per_minute) {
  return belt_of([=](double t) {
    const double into_s = std::fmod(t, 60 / per_minute);
    return (into_s < 5 ? 5 * cycles(into_s, 12) : 0) + 0.15 * cycles(t, 66);
  });
}

Playback infants_belt(double per_minute) {
  const auto chest_mm = [=](double t) {
    return 2 * cycles(t + 0.1 * cycles(t, 7), per_minute) + 0.1 * cycles(t, 170) +
           0.5 * cycles(t, 2);
  };
  return {with_bands(builtin_graph("chest"), Profile::infant),
          sampled(50, with_belt_noise(chest_mm))};
}

TEST(BreathRange, HoldsFromThreeToNinety) {
  for (const double bpm : {3, 4, 7, 13, 27, 55}) {
    Playback belt = belt_of([=](double t) { return 5 * cycles(t, bpm) + 0.2 * cycles(t, 77); });
    EXPECT_THAT(belt.during(100, 200), always(breath_near(bpm, 0.06 * bpm))) << bpm;
  }
  EXPECT_THAT(infants_belt(90).during(30, 60), always(breath_near(90)));
}

TEST(BreathRange, TwoAMinuteAreShownBetweenTheirApneas) {
  const auto readings = belt_with_rests(2).during(121, 240);
  EXPECT_THAT(readings, always(AnyOf(breath_near(2, 0.2), in_apnea())));
  EXPECT_THAT(readings, Contains(breath_near(2, 0.2)).Times(Ge(40)));
  EXPECT_THAT(readings, Contains(in_apnea()).Times(Ge(55)));
}

TEST(BreathRange, FewerAreBelowIt) {
  const auto readings = belt_with_rests(1.6).during(150, 300);
  EXPECT_THAT(readings,
              always(breath_missing(AnyOf(Status::below_range, Status::too_slow, Status::apnea))));
  EXPECT_THAT(readings, Contains(breath_missing(Status::below_range)).Times(Ge(30)));
}

TEST(BreathRange, MoreAreAboveItAndNotHalved) {
  EXPECT_THAT(infants_belt(116).during(30, 60),
              always(AllOf(breath_missing(Status::above_range), heart_missing())));
}

TEST(BreathRange, RunsOfBreathsBetweenApneasAreNotSlowBreaths) {
  for (const double run_s : {12, 20}) {
    Playback belt = belt_of([=](double t) {
      const double into_s = std::fmod(t, run_s + 16);
      return (t < 2 * (run_s + 16) || into_s < run_s ? 4 * cycles(t, 15) : 0) + 0.1 * cycles(t, 70);
    });
    EXPECT_THAT(belt.during(60, 400),
                always(AnyOf(breath_near(15, 4), breath_missing(Not(Status::below_range)))))
        << run_s;
  }
}

TEST(BreathRange, ASuddenChangeIsFollowedWithinTwentySecondsOrWithheld) {
  const std::vector<std::pair<double, double>> changes{{15, 30}, {30, 15}, {6, 36}, {36, 6},
                                                       {14, 5},  {40, 54}, {9, 4}};
  for (const auto& change : changes) {
    const double after = change.second;
    SCOPED_TRACE(testing::PrintToString(change));
    Playback belt = belt_of([=](double t) {
      return 4 * (t < 120 ? cycles(t, change.first) : cycles(t - 120, after)) +
             0.15 * cycles(t, 70);
    });
    EXPECT_THAT(belt.during(140, 180), always(AnyOf(breath_near(after), breath_missing())));
    EXPECT_THAT(belt.during(after < 10 ? 180 : 140, 200), always(breath_near(after)));
  }
}

}  // namespace
}  // namespace vitals
