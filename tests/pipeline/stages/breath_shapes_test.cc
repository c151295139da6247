#include "tests/pipeline/stages/belt.h"

namespace vitals {
namespace {

using testing::AnyOf;
using testing::Contains;
using testing::Le;

// Nearly always shown, and never anything else.
void expect_breaths_at(double bpm, std::function<double(double)> chest_mm) {
  const auto readings = belt_of(std::move(chest_mm)).during(41, 240);
  EXPECT_THAT(readings, always(AnyOf(breath_near(bpm), breath_missing()))) << bpm;
  EXPECT_THAT(readings, Contains(breath_missing()).Times(Le(20))) << bpm;
}

TEST(BreathShapes, AreFoundOnASwayThatIsSeveralTimesAsLarge) {
  for (const double bpm : {20, 24}) {
    expect_breaths_at(bpm, [=](double t) {
      double sway_mm = 0;
      for (const double sways : {1.3, 2.9, 4.3, 6.1, 7.7, 9.7, 12.1}) {
        sway_mm += 10 / (1 + sways * sways / 25) * cycles(t + sways * sways, sways);
      }
      return 2 * cycles(t, bpm) + 0.5 * cycles(t + 0.3, 2 * bpm) + sway_mm;
    });
  }
}

TEST(BreathShapes, AreFoundOnADriftWithStepsAndSpikes) {
  expect_breaths_at(14, [](double t) {
    const double steps = 4 * std::tanh(2 * (t - 70)) - 5 * std::tanh(t - 150);
    const double spike = 6 * std::exp(-std::pow((std::fmod(t, 37) - 20) / 0.3, 2));
    return 3 * cycles(t, 14) + 0.2 * t + steps + spike;
  });
}

TEST(BreathShapes, AQuickBreathInAndASlowOneOutAreOneBreath) {
  for (const double bpm : {5, 9, 20}) {
    expect_breaths_at(bpm, [=](double t) {
      const double phase = std::fmod(t * bpm / 60, 1);
      return 5 * (phase < 0.2 ? cycles(phase, 150) : std::exp(-7 * (phase - 0.2)));
    });
  }
}

TEST(BreathShapes, TwoHumpsAreOneBreath) {
  for (const double bpm : {4, 8, 16}) {
    expect_breaths_at(bpm, [=](double t) { return 3 * cycles(t, bpm) + 3 * cycles(t, 2 * bpm); });
  }
}

TEST(BreathShapes, BreathsThatAreDeepAndShallowInTurnAreNotHalved) {
  for (const double bpm : {12, 32}) {
    expect_breaths_at(
        bpm, [=](double t) { return (3.4 + cycles(t + 30 / bpm, bpm / 2)) * cycles(t, bpm); });
  }
}

TEST(BreathShapes, UnevenBreathsGiveTheirMeanRate) {
  expect_breaths_at(16, [](double t) {
    const double uneven_s = t + 1.1 * cycles(t, 4.7) + 0.7 * cycles(t, 7.3);
    return (1.5 + 5 * cycles(t, 1.9)) * cycles(uneven_s, 16);
  });
}

TEST(BreathShapes, ConfidenceFallsAsABreathSinksIntoRestlessness) {
  const auto mean_confidence = [](double restless_mm) {
    std::mt19937 random(2);
    double level_mm = 0;
    Playback belt = belt_of([=](double t) mutable {
      level_mm = 0.95 * level_mm + restless_mm * std::normal_distribution(0.0, 0.3)(random);
      return 2 * cycles(t, 20) + level_mm;
    });
    double sum = 0;
    for (const Reading& reading : belt.during(41, 140))
      sum += reading.respiration_rate_bpm.confidence;
    return sum / 100;
  };
  EXPECT_GT(mean_confidence(0.02), 0.97);
  EXPECT_LT(mean_confidence(6), 0.6);
}

TEST(BreathShapes, ShallowOnesAfterARestlessMinuteAreNoPause) {
  Playback belt = belt_of([](double t) {
    const bool is_restless = t > 200 && t < 260;
    return (is_restless ? 12 : t > 288 ? 1.4 : 4) * cycles(t, 30);
  });
  EXPECT_THAT(belt.during(200, 340), always(testing::Not(in_apnea())));
}

}  // namespace
}  // namespace vitals
