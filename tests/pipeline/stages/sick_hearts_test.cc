#include <cmath>
#include <numbers>

#include "tests/pipeline/stages/rhythms.h"

namespace vitals {
namespace {

using testing::AnyOf;
using testing::Contains;
using testing::Ge;
using testing::Not;

// A heart beats more briefly the faster it goes.
double stretch_at(double bpm) { return std::pow(70 / bpm, bpm > 70 ? 0.8 : 0.3); }

Playback on_a_finger(const Rhythm& rhythm, const Trace& beat = finger_beat()) {
  return {builtin_graph("ppg"),
          sampled(100, rhythm.trace(beat) + breaths(7, 0.15) + white_noise(0.01))};
}

Playback on_a_chest(const Rhythm& rhythm, const Trace& beat, const Trace& breath = breaths(13, 4)) {
  return {builtin_graph("chest"), sampled(50, rhythm.trace(beat) + breath + white_noise(0.008))};
}

// Never wrong, and right in at least this share of the readings.
void expect_mostly(const std::vector<Reading>& readings, double bpm, double share = 0.8) {
  EXPECT_THAT(readings, always(AnyOf(heart_near(bpm, 0.1 * bpm), heart_missing())));
  EXPECT_THAT(readings, Contains(heart_near(bpm, 0.05 * bpm))
                            .Times(Ge(share * static_cast<double>(readings.size()))));
}

TEST(SickHeart, IsReadFromTwentyToThreeHundred) {
  for (const double bpm : {20, 24, 28, 33, 45, 150, 200, 250, 300}) {
    SCOPED_TRACE(bpm);
    const Rhythm rhythm = Rhythm::steady(bpm);
    expect_mostly(on_a_finger(rhythm, finger_beat(stretch_at(bpm))).during(15, 60), bpm);
    expect_mostly(on_a_chest(rhythm, chest_beat(0.3, stretch_at(bpm))).during(35, 90), bpm);
  }
}

TEST(SickHeart, IsReadFromAGeneratorThatHasNoNoise) {
  for (const double rate_hz : {25, 100}) {
    for (const double bpm : {50, 72, 110, 160}) {
      SCOPED_TRACE(testing::Message() << bpm << " at " << rate_hz << " Hz");
      const auto trace = [=](double t) {
        const double beats = 2 * std::numbers::pi * t * bpm / 60;
        return 2.5 * std::sin(1.5 * t) + 0.15 * std::sin(beats) + 0.05 * std::sin(2 * beats);
      };
      expect_mostly(Playback(builtin_graph("chest"), sampled(rate_hz, trace)).during(30, 70), bpm);
    }
  }
}

TEST(SickHeart, IsSaidToBeBelowOrAboveTheRange) {
  for (const auto& [bpm, status] :
       {std::pair(17.0, Status::below_range), {340, Status::above_range}}) {
    SCOPED_TRACE(bpm);
    const Rhythm rhythm = Rhythm::steady(bpm);
    const auto finger = on_a_finger(rhythm, finger_beat(stretch_at(bpm))).during(40, 100);
    EXPECT_THAT(finger, always(heart_missing()));
    EXPECT_THAT(finger, Contains(heart_missing(status)).Times(Ge(30)));
    EXPECT_THAT(on_a_chest(rhythm, chest_beat(0.4, stretch_at(bpm))).during(40, 100),
                always(heart_missing(AnyOf(status, Status::weak_signal))));
  }
}

TEST(SickHeart, ThatSuddenlyChangesIsFollowedOrWithheldOnAChest) {
  for (const double bpm : {25.0, 33.0, 37.5, 150.0, 190.0}) {
    SCOPED_TRACE(bpm);
    Playback bed = on_a_chest(Rhythm::changing(75, bpm, 60), chest_beat(0.25, bpm > 100 ? 0.6 : 1));
    expect_mostly(bed.during(35, 60), 75);
    expect_mostly(bed.during(80, 130), bpm);
  }
}

TEST(SickHeart, OfAnInfantIsNotItsBreathing) {
  const Trace breath = breaths(48, 1);
  expect_mostly(on_a_chest(Rhythm::steady(165), chest_beat(0.08, 0.5), breath).during(35, 120),
                165);
  EXPECT_THAT(on_a_chest(Rhythm::steady(165), chest_beat(0), breath).during(1, 200),
              always(heart_missing()));
}

TEST(SickHeart, IsNotAnOvertoneOfTheBreath) {
  for (const double breath_bpm : {18, 24, 36, 66}) {
    const Trace sway = [](double t) { return 4 * std::sin(0.21 * t) + 2 * std::sin(0.53 * t); };
    EXPECT_THAT(on_a_chest({}, chest_beat(0), breaths(breath_bpm, 2) + sway).during(1, 150),
                always(heart_missing()))
        << breath_bpm;
  }
}

TEST(SickHeart, WithALateTallSecondWaveIsCountedOnce) {
  for (const double bpm : {30, 36, 44}) {
    SCOPED_TRACE(bpm);
    expect_mostly(on_a_finger(Rhythm::steady(bpm), finger_beat(1.4, 0.5, 0.35)).during(15, 70),
                  bpm);
  }
}

TEST(SickHeart, InBigeminyIsNotHalved) {
  for (const double early_size : {0.25, 0.4, 0.6}) {
    SCOPED_TRACE(early_size);
    const auto readings =
        on_a_finger(Rhythm::repeating({0.55, 1.05}, {early_size, 1})).during(20, 70);
    expect_mostly(readings, 75);
    EXPECT_THAT(readings, Contains(is_irregular(true)).Times(Ge(45)));
  }
}

// Of 101 readings.
void expect_fibrillation(const std::vector<Reading>& readings, const Rhythm& rhythm, size_t counted,
                         size_t flagged) {
  EXPECT_THAT(readings, always(AnyOf(rhythm.is_counted(10), heart_missing())));
  EXPECT_THAT(readings, Contains(rhythm.is_counted(5)).Times(Ge(counted)));
  EXPECT_THAT(readings, always(Not(is_irregular(false))));
  EXPECT_THAT(readings, Contains(is_irregular(true)).Times(Ge(flagged)));
}

TEST(SickHeart, InFibrillationIsCountedAndFlagged) {
  for (const double bpm : {65, 115, 145}) {
    SCOPED_TRACE(bpm);
    const Rhythm rhythm = Rhythm::fibrillating(bpm, 2);
    const auto readings = on_a_finger(rhythm, finger_beat(stretch_at(bpm))).during(30, 130);
    expect_fibrillation(readings, rhythm, 75, 85);
    EXPECT_GT(rhythm.share_on_time(readings, 0.07), 0.9);
  }
}

TEST(SickHeart, InFibrillationIsFlaggedOnAChestAndCountedOrWithheld) {
  for (const double bpm : {65, 115, 145}) {
    SCOPED_TRACE(bpm);
    const Rhythm rhythm = Rhythm::fibrillating(bpm, 2);
    const auto readings = on_a_chest(rhythm, chest_beat(0.4, stretch_at(bpm))).during(30, 130);
    expect_fibrillation(readings, rhythm, 20, 60);
    EXPECT_GT(rhythm.share_on_time(readings, 0.07), 0.8);
  }
}

TEST(SickHeart, IsNotIrregularForOneEarlyBeatAMinute) {
  std::vector<double> intervals_s(70, 0.85);
  intervals_s[50] = 0.55;
  intervals_s[51] = 1.15;
  const Rhythm rhythm = Rhythm::repeating(intervals_s);
  EXPECT_THAT(on_a_finger(rhythm).during(30, 150), always(is_irregular(false)));
  EXPECT_THAT(on_a_chest(rhythm, chest_beat(0.4)).during(30, 150), always(is_irregular(false)));
}

TEST(SickHeart, HasNoRhythmWhereItsBeatsCannotBeSeen) {
  EXPECT_THAT(on_a_chest({}, chest_beat(0)).during(1, 120), always(is_irregular(std::nullopt)));
  EXPECT_THAT(on_a_finger({}).during(1, 120), always(is_irregular(std::nullopt)));
}

}  // namespace
}  // namespace vitals
