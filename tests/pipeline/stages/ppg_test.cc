#include <numeric>
#include <random>

#include "sensors/sim/scene/ppg_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::AnyOf;
using testing::Contains;
using testing::DoubleNear;
using testing::Optional;

Playback finger(const sim::Script& script, const sim::PpgSettings& settings = {}) {
  return {builtin_graph("ppg"), frames_of(std::make_shared<sim::PpgScene>(script, settings))};
}

// Beats that rise fast and fall slowly, at intervals that take turns.
Playback::Feed pulse_train(double rate_hz, std::vector<double> intervals_s) {
  return sampled(rate_hz, [=, start_s = 0.0, beat = size_t{0}](double t) mutable {
    if (t >= start_s + intervals_s[beat]) {
      start_s += intervals_s[beat];
      beat = (beat + 1) % intervals_s.size();
    }
    const double x = (t - start_s) / std::min(0.07, 0.11 * intervals_s[0]);
    return x * x * std::exp(-x);
  });
}

TEST(Ppg, ReadsEveryRateAtEverySampleRate) {
  for (const double rate_hz : {25, 125, 1000}) {
    for (const double bpm : {30, 72, 180, 300}) {
      EXPECT_THAT(Playback(builtin_graph("ppg"), pulse_train(rate_hz, {60 / bpm})).during(12, 20),
                  always(heart_near(bpm, 0.01 * bpm)))
          << bpm << " a minute at " << rate_hz << " Hz";
    }
  }
}

TEST(Ppg, ReadsEitherWayUpAtAnyScale) {
  for (const double scale : {1e-5, -1e-5, 1e4, -1e4}) {
    Playback hand =
        finger({}, {.level = 500 * scale, .pulse = 100 * scale, .noise = std::abs(scale)});
    EXPECT_THAT(hand.during(8, 60), always(AllOf(heart_near(68), is(Occupancy::occupied))));
    EXPECT_THAT(hand.at(60), breath_near(14));
  }
}

TEST(Ppg, GivesEachBeatOnceAndTheVariationOfTheirIntervals) {
  Playback hand(builtin_graph("ppg"), pulse_train(125, {0.82, 0.78}));
  std::vector<double> times_s;
  for (const Reading& reading : hand.during(11, 90)) {
    for (const FrameTime beat : reading.pulse.beats) times_s.push_back(to_seconds(beat));
  }
  ASSERT_THAT(times_s.size(), AnyOf(99, 100, 101));
  for (size_t k = 2; k < times_s.size(); ++k) EXPECT_NEAR(times_s[k] - times_s[k - 2], 1.6, 0.004);
  const PulseDetail detail = hand.at(90).pulse;
  EXPECT_THAT(detail.rmssd_ms.value, Optional(DoubleNear(40, 2)));
  EXPECT_THAT(detail.sdnn_ms.value, Optional(DoubleNear(20, 1)));
  EXPECT_THAT(detail.signal_quality.value, Optional(testing::Gt(0.95)));
}

TEST(Ppg, KeepsTrackThroughMotion) {
  using enum sim::PpgSettings::Motion;
  for (const auto motion : {finger, wrist}) {
    const auto readings =
        vitals::finger({}, {.motion = motion, .motion_start_s = 30}).during(31, 130);
    EXPECT_THAT(readings, always(AnyOf(heart_near(68, 10), heart_missing())));
    EXPECT_THAT(readings, Contains(heart_near(68)).Times(testing::Ge(70)));
  }
}

TEST(Ppg, SaysProbeOffOnAFlatTraceAndIsNeverVacant) {
  Playback hand = finger({.absences = {{{40, sim::for_ever}}}}, {.is_oximeter = true});
  EXPECT_THAT(hand.at(35).pulse.spo2_percent.value, Optional(testing::Gt(90)));
  EXPECT_THAT(hand.during(50, 70),
              always(AllOf(heart_missing(Status::probe_off), is(Occupancy::unknown))));
  EXPECT_EQ(hand.at(70).pulse.spo2_percent, Vital::missing(Status::probe_off));
  EXPECT_THAT(
      Playback(builtin_graph("ppg"), sampled(100, [](double) { return 512; })).during(4, 30),
      always(heart_missing(Status::probe_off)));
}

TEST(Ppg, ShowsNothingInNoiseOfAnyColour) {
  for (const double rate_hz : {25, 100}) {
    for (const double memory : {0.0, 0.9, 0.999}) {
      Playback noise(builtin_graph("ppg"),
                     sampled(rate_hz, [=, random = std::mt19937(1), x = 0.0](double) mutable {
                       return x = memory * x + std::normal_distribution()(random);
                     }));
      EXPECT_THAT(noise.during(1, 600), always(no_rates())) << rate_hz << " Hz, " << memory;
    }
  }
}

TEST(Ppg, DropsThePulseSoonAfterTheHeartStops) {
  Playback hand = finger({.pauses = {{{60, sim::for_ever}, sim::Pause::Onset::quiet, true}}});
  EXPECT_THAT(hand.during(68, 200), always(no_rates()));
}

}  // namespace
}  // namespace vitals
