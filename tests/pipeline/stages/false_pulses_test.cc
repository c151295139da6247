#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "sensors/core/frame_formats.h"
#include "tests/pipeline/stages/rhythms.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::AnyOf;
using testing::Contains;
using testing::Ge;

Playback probe(double rate_hz, const Trace& trace) {
  return {builtin_graph("ppg"), sampled(rate_hz, trace)};
}

Trace spikes(double every_s, double size, double tail_s) {
  return [=](double t) { return size * std::exp(-std::fmod(t + 1e-6, every_s) / tail_s); };
}

Trace lamp(double mains_hz) {
  return [=](double t) { return std::abs(std::sin(2 * std::numbers::pi * mains_hz * t)); };
}

// What is left of `trace` when only `hz` samples a second are joined up, or repeated.
Trace thinned(const Trace& trace, double hz, bool is_joined) {
  return [=, from = 0.0, to = 0.0, knot = -1.0](double t) mutable {
    if (std::floor(t * hz) > knot) from = std::exchange(to, trace(++knot / hz));
    return is_joined ? std::lerp(from, to, t * hz - knot) : to;
  };
}

// Two parts of a chest, at 60 GHz.
Playback mm_wave_radar(const Trace& breath_mm, const Trace& beat_mm,
                       const Trace& fault = white_noise(0)) {
  constexpr double rad_per_mm = 2.51;
  return {builtin_graph("doppler"), [=, format = doppler_format(60e9, 40, true),
                                     noise = white_noise(0.01), index = 0.0]() mutable {
            const double t = index++ / format->rate_hz;
            const auto echo = std::polar(1.0, rad_per_mm * (breath_mm(t) + beat_mm(t))) +
                              std::polar(0.45, rad_per_mm * 0.6 * breath_mm(t - 0.2) + 2);
            return Frame{from_seconds(t),
                         format,
                         {static_cast<float>(echo.real() + noise(t) + fault(t)),
                          static_cast<float>(echo.imag() + noise(t))}};
          }};
}

TEST(FalsePulse, IsNotMadeByTheEdgesOfPackets) {
  for (const double every_s : {0.2, 0.5, 0.8, 1.5}) {
    for (const double tail_s : {0.002, 0.05}) {
      for (const double rate_hz : {100, 512}) {
        EXPECT_THAT(probe(rate_hz, spikes(every_s, -1, tail_s) + white_noise(0.05)).during(1, 90),
                    always(no_rates()))
            << every_s << " s apart, " << tail_s << " s long, at " << rate_hz << " Hz";
      }
    }
  }
}

TEST(FalsePulse, IsNotMadeByMainsLightThatFoldsDown) {
  for (const double rate_hz : {25.3, 49.4, 51.2, 98.0, 102.4, 125.0}) {
    EXPECT_THAT(probe(rate_hz, lamp(50) + white_noise(0.02)).during(1, 90), always(no_rates()))
        << rate_hz;
  }
}

TEST(FalsePulse, IsNotMadeByADimmedLampThatFoldsDown) {
  for (const double every_s : {0.8, 1.5, 2.0}) {
    for (const double share_on : {0.1, 0.3}) {
      const Trace light = [=](double t) {
        const double from_middle = std::abs(std::fmod(t / every_s, 1) - 0.5);
        return std::clamp(0.5 + 10 * (share_on / 2 - from_middle), 0.0, 1.0);
      };
      EXPECT_THAT(probe(100, light + white_noise(0.01)).during(1, 90), always(no_rates()))
          << every_s << " s apart, on for " << share_on;
    }
  }
}

TEST(FalsePulse, IsToldFromASignalGeneratorByItsSecondWave) {
  const auto hump = [](double x) { return std::exp(-x * x / 2); };
  const Trace beat = [=](double age_s) {
    return hump((age_s - 0.17) / 0.05) + 0.35 * hump((age_s - 0.46) / 0.067);
  };
  for (const double bpm : {40, 72}) {
    EXPECT_THAT(probe(100, Rhythm::steady(bpm).trace(beat) + white_noise(0.01)).during(15, 60),
                always(heart_near(bpm)));
  }
}

TEST(FalsePulse, DoesNotHideATrueOne) {
  const Trace pulse = Rhythm::steady(58).trace(finger_beat()) + white_noise(0.03);
  for (const Trace& fault : {spikes(0.43, 3, 0.002), spikes(0.7, -3, 0.05), lamp(50)}) {
    const auto readings = probe(135, pulse + fault).during(15, 75);
    EXPECT_THAT(readings, always(AnyOf(heart_near(58), heart_missing())));
    EXPECT_THAT(readings, Contains(heart_near(58)).Times(Ge(50)));
  }
}

TEST(FalsePulse, IsNotMadeByFewSamplesThatWereStretched) {
  const Trace beats = Rhythm::steady(78).trace(chest_beat(0.4));
  for (const double hz : {2, 4}) {
    for (const bool is_joined : {true, false}) {
      SCOPED_TRACE(testing::Message() << hz << (is_joined ? " Hz, joined" : " Hz, repeated"));
      const Trace trace = thinned(beats + breaths(14, 4) + white_noise(0.01), hz, is_joined);
      Playback bed(builtin_graph("chest"), sampled(50, trace));
      EXPECT_THAT(bed.during(1, 90), always(heart_missing()));
      EXPECT_THAT(bed.during(40, 90),
                  always(AllOf(heart_missing(Status::not_measured), breath_near(14))));
      EXPECT_THAT(
          probe(50, thinned(Rhythm::steady(78).trace(finger_beat()), hz, is_joined)).during(1, 90),
          always(AnyOf(heart_missing(), heart_near(78))));
    }
  }
}

TEST(OneSpike, CostsNoReading) {
  const Trace spike = [](double t) { return std::abs(t - 60) < 0.004 ? 300 : 0; };
  const Rhythm rhythm = Rhythm::steady(72);
  const Trace beats = rhythm.trace(chest_beat(0.25));
  const auto both = AllOf(heart_near(72), breath_near(14));
  EXPECT_THAT(probe(100, rhythm.trace(finger_beat()) + white_noise(0.01) + spike).during(50, 80),
              always(heart_near(72)));
  EXPECT_THAT(Playback(builtin_graph("chest"),
                       sampled(50, beats + breaths(14, 4) + white_noise(0.01) + spike))
                  .during(50, 90),
              always(both));
  EXPECT_THAT(mm_wave_radar(breaths(14, 4), beats, spike).during(50, 90), always(both));
}

TEST(MmWaveRadar, GivesBothRatesThoughItsEchoGoesRoundAndRings) {
  const Trace ringing = [](double age_s) {
    return age_s < 0 ? 0 : 0.05 * std::sin(90 * age_s) * std::exp(-age_s / 0.08);
  };
  for (const double depth_mm : {2, 5, 9}) {
    const Trace beats = Rhythm::steady(84).trace(chest_beat(0.15) + ringing);
    EXPECT_THAT(mm_wave_radar(breaths(12, depth_mm), beats).during(35, 90),
                always(AllOf(heart_near(84), breath_near(12))))
        << depth_mm;
  }
}

TEST(MmWaveRadar, TakesNoHeartbeatForABreath) {
  for (const auto& [bpm, beat_mm] : {std::pair(70.0, 0.1), {70, 0.3}, {48, 0.5}}) {
    const Trace breath = [all = breaths(12, 6)](double t) { return all(std::min(t, 60.0)); };
    Playback bed = mm_wave_radar(breath, Rhythm::steady(bpm).trace(chest_beat(beat_mm, 1.5)));
    EXPECT_THAT(bed.during(20, 60), always(testing::Not(in_apnea()))) << beat_mm;
    EXPECT_THAT(bed.during(75, 130), always(in_apnea())) << beat_mm;
  }
}

}  // namespace
}  // namespace vitals
