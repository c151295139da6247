#include <cmath>
#include <numbers>
#include <random>

#include "sensors/core/frame_formats.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::AnyOf;
using testing::Field;
using testing::Not;

using Course = std::function<double(double)>;

constexpr double crisis_s = 70;

Course steady(double value) {
  return [=](double) { return value; };
}

Course stepping(double before, double after) {
  return [=](double t) { return t < crisis_s ? before : after; };
}

double fading_out(double t) { return std::clamp((crisis_s - t) / 4, 0.0, 1.0); }

// A finger whose beats are 1 high, under an oximeter that always says 97 %.
struct Finger {
  Course bpm = steady(80);
  Course size = steady(1);
  Course noise = steady(0.004);
  Course baseline = steady(0);
  Course probe_off = steady(0);  // empty for a sensor that gives only the trace
  double unevenness = 0.02;      // of the intervals
  bool stretches = false;        // a slow beat is slow in all its parts

  Playback::Feed feed() const {
    constexpr double rate_hz = 62.5;
    return [*this, format = ppg_format(rate_hz, probe_off != nullptr), random = std::mt19937(1),
            index = 0.0, start_s = 0.0, interval_s = 0.0]() mutable {
      const double t = index++ / rate_hz;
      if (t >= start_s + interval_s) {
        start_s += interval_s;
        interval_s =
            60 / bpm(t) * (1 + std::uniform_real_distribution(-unevenness, unevenness)(random));
      }
      const double x = (t - start_s) / std::min(stretches ? 1 : 0.08, 0.11 * interval_s);
      const double beat = x * x * std::exp(2 - x) / 4;
      const double value =
          size(t) * beat + baseline(t) + noise(t) * std::normal_distribution()(random);
      return probe_off ? row_frame(from_seconds(t), format, {value, 97, probe_off(t)})
                       : row_frame(from_seconds(t), format, {value});
    };
  }
  Playback play() const { return {builtin_graph("ppg"), feed()}; }
};

Course ventilator(double per_minute, double size) {
  return [=](double t) { return size / 2 * std::sin(2 * std::numbers::pi * t * per_minute / 60); };
}

ReadingMatcher pulseless() {
  const auto missing = Field(&Vital::value, std::nullopt);
  return AllOf(heart_missing(Status::no_pulse), breath_missing(),
               Field(&Reading::pulse, AllOf(Field(&PulseDetail::rmssd_ms, missing),
                                            Field(&PulseDetail::spo2_percent, missing))));
}

ReadingMatcher not_pulseless() { return Not(heart_missing(Status::no_pulse)); }

TEST(LostPulse, IsSaidWithinTwelveSecondsWhateverIsLeft) {
  const std::vector<std::pair<std::string, Finger>> arrests{
      {"quiet", {}},
      {"from a racing pulse", {.bpm = steady(200)}},
      {"noisy", {.noise = steady(0.03)}},
      {"noise scaled up", {.noise = stepping(0.004, 0.25)}},
      {"flat", {.noise = steady(0)}},
      {"drifting", {.baseline = ventilator(3, 2)}},
      {"ventilated", {.baseline = ventilator(14, 0.8)}},
      {"ventilated fast", {.baseline = ventilator(24, 0.4)}},
      {"with no word of the probe", {.probe_off = nullptr}}};
  for (auto [name, finger] : arrests) {
    finger.size = fading_out;
    Playback hand = finger.play();
    EXPECT_THAT(hand.during(1, 70), always(not_pulseless())) << name;
    EXPECT_THAT(hand.during(82, 400), always(pulseless())) << name;
  }
}

TEST(LostPulse, IsNotEndedBySmoothNoise) {
  const Course smooth_noise = [random = std::mt19937(2), once = 0.0, twice = 0.0](double) mutable {
    once += 0.2 * (std::normal_distribution(0.0, 0.06)(random) - once);
    return twice += 0.2 * (once - twice);
  };
  Playback hand = Finger{.size = fading_out, .noise = steady(0), .baseline = smooth_noise}.play();
  EXPECT_THAT(hand.during(85, 1800), always(pulseless()));
}

TEST(LostPulse, EndsWhenThePulseIsBack) {
  Playback hand = Finger{.size = [](double t) { return t < 120 ? fading_out(t) : 0.3; }}.play();
  EXPECT_THAT(hand.during(82, 120), always(pulseless()));
  EXPECT_THAT(hand.during(132, 160), always(heart_near(80)));
}

TEST(LostPulse, IsNotAWeakSlowOrUnevenOne) {
  const std::vector<std::pair<std::string, Finger>> pulses{
      {"less gain", {.size = stepping(1, 0.02), .noise = stepping(0.004, 0.0001)}},
      {"more gain", {.size = stepping(1, 20)}},
      {"weak", {.size = stepping(1, 0.06), .noise = steady(0.015)}},
      {"weak and uneven", {.size = stepping(1, 0.1), .unevenness = 0.4}},
      {"slow and weak", {.bpm = stepping(80, 20), .size = stepping(1, 0.3)}}};
  for (const auto& [name, finger] : pulses) {
    EXPECT_THAT(finger.play().during(1, 300), always(not_pulseless())) << name;
  }
}

TEST(LostPulse, IsNotSaidOfAProbeThatHasHadNoneSinceItWasPutOn) {
  EXPECT_THAT(Finger{.size = steady(0)}.play().during(1, 120), always(not_pulseless()));
  Playback hand =
      Finger{.size = fading_out, .probe_off = [](double t) { return t > 68 && t < 90; }}.play();
  EXPECT_THAT(hand.during(70, 89), always(heart_missing(Status::probe_off)));
  EXPECT_THAT(hand.during(1, 200), always(not_pulseless()));
}

TEST(LostPulse, IsNotABareSensorThatIsPulledOff) {
  Playback hand =
      Finger{.size = stepping(1, 0), .baseline = stepping(0, -30), .probe_off = nullptr}.play();
  EXPECT_THAT(hand.during(80, 200), always(heart_missing(Status::weak_signal)));
}

TEST(LostPulse, OutlastsAGapInTheFrames) {
  Playback hand(builtin_graph("ppg"), [feed = Finger{.size = fading_out}.feed()] {
    Frame frame = feed();
    while (to_seconds(frame.time) > 90 && to_seconds(frame.time) < 110) frame = feed();
    return frame;
  });
  EXPECT_THAT(hand.during(111, 150), always(pulseless()));
}

TEST(LostPulse, IsFoundAgainByANewGraphThatRecallsAPulse) {
  for (const double noise : {0.0, 0.004}) {
    Playback hand = Finger{.size = steady(0), .noise = steady(noise)}.play();
    hand.graph.recall({.occupancy = Occupancy::occupied});
    EXPECT_THAT(hand.during(10, 100), always(pulseless())) << noise;
  }
}

TEST(PulseLeap, ShowsWithinFifteenSecondsAndAsNoOvertoneOrHalf) {
  for (const bool stretches : {false, true}) {
    for (const double bpm : {20, 27, 35, 160, 195, 240}) {
      SCOPED_TRACE(testing::Message() << bpm << (stretches ? ", stretched" : ""));
      Playback hand = Finger{.bpm = stepping(80, bpm), .stretches = stretches}.play();
      const auto right = heart_near(bpm, 0.05 * bpm);
      EXPECT_THAT(hand.during(78, 150), always(AnyOf(right, heart_missing(Status::weak_signal))));
      EXPECT_THAT(hand.at(85), right);
      // At the slowest rates, one doubtful beat costs some seconds.
      EXPECT_THAT(hand.during(85, 150), Contains(right).Times(testing::Ge(bpm < 25 ? 60 : 66)));
    }
  }
}

TEST(PulseLeap, MayBeToBeatsThatAreTwiceAsTall) {
  Playback hand = Finger{.bpm = stepping(80, 22), .size = stepping(1, 2)}.play();
  EXPECT_THAT(hand.during(85, 150), always(heart_near(22, 1)));
}

TEST(PulseLeap, IsNotALimbThatSwingsSlowly) {
  const Course swing = [](double t) { return t < 60 ? 0 : ventilator(22, 5)(t); };
  EXPECT_THAT(Finger{.baseline = swing}.play().during(20, 200),
              always(AnyOf(heart_near(80), heart_missing(Status::weak_signal))));
}

}  // namespace
}  // namespace vitals
