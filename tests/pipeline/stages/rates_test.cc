#include <numbers>
#include <random>

#include "sensors/formats/x4/radar.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::AnyOf;
using testing::Contains;
using testing::Ge;

constexpr double two_pi = 2 * std::numbers::pi;

struct Rates {
  double heart_bpm;
  double breath_bpm;
};

class AcrossTheRange : public testing::TestWithParam<Rates> {};

TEST_P(AcrossTheRange, RadarRatesAreMostlyShownAndNeverWrong) {
  const auto [heart, breath] = GetParam();
  Playback room({.sleeper = {.heart_rate_bpm = heart, .respiration_rate_bpm = breath}});
  const auto readings = room.during(61, 160);
  EXPECT_THAT(readings, always(AnyOf(heart_near(heart, 0.1 * heart), heart_missing())));
  EXPECT_THAT(readings, always(AnyOf(breath_near(breath, 1 + 0.1 * breath), breath_missing())));
  EXPECT_THAT(readings, Contains(heart_missing()).Times(testing::Lt(40)));
  EXPECT_THAT(readings, Contains(breath_missing()).Times(testing::Lt(40)));
}

INSTANTIATE_TEST_SUITE_P(Rates, AcrossTheRange,
                         testing::Values(Rates{32, 7}, Rates{55, 4.3}, Rates{68, 14},
                                         Rates{125, 28}, Rates{195, 57}, Rates{228, 35}),
                         [](const auto& test) {
                           return "Pulse" + std::to_string(std::lround(test.param.heart_bpm));
                         });

TEST(Radar, ReadsRfFramesAsItReadsIq) {
  const x4::FrameArea area = x4::granted_area(x4::Layout::rf, 0.2, 3);
  const FrameFormat rf =
      x4::frame_format(x4::Layout::rf, area.bins, area.start_m, 20, x4::low_carrier_hz);
  const Reading reading = Playback({}, builtin_graph("uwb"), {.format = rf}).at(50);
  EXPECT_THAT(reading, AllOf(heart_near(68), breath_near(14)));
  EXPECT_NEAR(reading.distance_m.value.value_or(0), 1.5, 0.15);
}

TEST(Radar, BridgesLostFrames) {
  Playback room({}, builtin_graph("uwb"), {.lost_share = 0.05});
  EXPECT_THAT(room.during(40, 70), always(AllOf(heart_near(68), breath_near(14))));
}

TEST(Radar, FollowsTheTimesOfUnevenFrames) {
  sim::Room room({});
  const sim::UwbSettings settings;
  sim::UwbRadar radar(settings, room);
  std::mt19937 random(1);
  double time_s = 0;
  Playback uneven(builtin_graph("uwb"), [&] {
    // On average a fifth slower than the format says.
    time_s += std::uniform_real_distribution(0.9, 1.6)(random) / settings.format.rate_hz;
    return Frame{from_seconds(time_s), std::make_shared<const FrameFormat>(settings.format),
                 radar.measure(room, time_s)};
  });
  EXPECT_THAT(uneven.during(40, 70), always(AllOf(heart_near(68), breath_near(14))));
}

TEST(Radar, WithholdsRatesInATurnAndHasThemBackAfterIt) {
  Playback room({.turns = {{{60, 6}}}});
  EXPECT_THAT(room.during(62, 70),
              always(AllOf(heart_missing(Status::motion), breath_missing(Status::motion))));
  EXPECT_THAT(room.at(63).motion_level.value, testing::Optional(Ge(0.5)));
  EXPECT_THAT(room.at(95), AllOf(heart_near(68), breath_near(14)));
}

TEST(Radar, ShowsNoPulseWhereOnlyTheBreathMoves) {
  for (const uint64_t seed : {1, 2, 3}) {
    Playback room({.seed = seed, .sleeper = {.heartbeat_mm = 0}});
    EXPECT_THAT(room.during(40, 300), always(heart_missing(Status::weak_signal)));
    EXPECT_THAT(room.at(300), breath_near(14));
  }
}

TEST(Radar, GivesWaveformsThatJoinUp) {
  const auto readings = Playback({}).during(40, 50);
  for (const auto wave : {&Reading::breath_wave, &Reading::heart_wave}) {
    for (size_t i = 1; i < readings.size(); ++i) {
      const Waveform& before = readings[i - 1].*wave;
      const double length_s = static_cast<double>(before.samples.size()) / before.rate_hz;
      EXPECT_NEAR(to_seconds((readings[i].*wave).start - before.start), length_s, 1e-3);
    }
  }
}

Playback::Feed chest_trace(double rate_hz) {
  return sampled(rate_hz, [random = std::mt19937(1)](double t) mutable {
    return 3 * std::sin(two_pi * t * 16 / 60) +
           0.1 * std::exp(2 * std::cos(two_pi * t * 74 / 60) - 2) +
           std::normal_distribution(0.0, 0.005)(random);
  });
}

TEST(ChestTrace, GivesBothRatesAtAnySampleRate) {
  for (const double rate_hz : {20, 100, 1000}) {
    EXPECT_THAT(Playback(builtin_graph("chest"), chest_trace(rate_hz)).during(30, 40),
                always(AllOf(heart_near(74, 1), breath_near(16, 0.3), is(Occupancy::occupied))));
  }
}

TEST(ChestTrace, GivesNoPulseFromSamplesTooSlowToShowAFastOne) {
  EXPECT_THAT(Playback(builtin_graph("chest"), chest_trace(5)).at(40),
              AllOf(heart_missing(Status::not_measured), breath_near(16, 0.3)));
}

// The paper's own set-up: someone seated at a metre, with small breaths.
const sim::Script seated{
    .sleeper = {.distance_m = 1, .heart_rate_bpm = 72, .breath_depth_mm = 2, .heartbeat_mm = 0.3}};

TEST(RadarPaper, FindsBothRatesByEitherHeartStage) {
  for (const char* graph : {"uwb-paper", "uwb-paper-peaks"}) {
    GraphSpec spec = builtin_graph(graph);
    EXPECT_THAT(Playback(seated, spec).during(41, 80),
                Contains(AllOf(heart_near(72, 8), breath_near(14))).Times(Ge(25)))
        << graph;
  }
}

TEST(RadarPaper, TakesAStopForApneaAndATurnForMotion) {
  sim::Script script = seated;
  script.sleeper.heartbeat_mm = 0.1;
  script.pauses = {{{40, 30}}};
  script.turns = {{{100, 6}}};
  Playback room(script, builtin_graph("uwb-paper"));
  EXPECT_THAT(room.during(52, 69), always(in_apnea()));
  EXPECT_THAT(room.during(102, 106), always(heart_missing(Status::motion)));
}

}  // namespace
}  // namespace vitals
