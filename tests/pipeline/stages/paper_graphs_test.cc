#include <numbers>

#include "sensors/sim/scene/camera_scene.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/ppg_scene.h"
#include "sensors/sim/scene/sonar_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using std::numbers::pi;
using testing::AllOf;
using testing::Not;

template <class Scene>
Playback play(const GraphSpec& spec, Scene scene) {
  return {spec, [shared = std::make_shared<Scene>(std::move(scene))] { return *shared->next(); }};
}

template <class Scene>
Playback play(const char* graph, Scene scene) {
  return play(builtin_graph(graph), std::move(scene));
}

const sim::Script sleeper{
    .sleeper = {.distance_m = 0.5, .heart_rate_bpm = 75, .respiration_rate_bpm = 16}};

TEST(UwbPaper, VouchesForBreathingOnlyAfterAPauseThatItSawBegin) {
  Playback watching({.pauses = {{{70, 30}}}}, builtin_graph("uwb-paper"));
  EXPECT_EQ(watching.at(60).breathing.verdict(), std::nullopt);
  EXPECT_EQ(watching.at(95).breathing.verdict(), true);
  EXPECT_EQ(watching.at(125).breathing.verdict(), false);

  Playback late({.pauses = {{{0, sim::for_ever}}}}, builtin_graph("uwb-paper"));
  late.graph.recall({.occupancy = Occupancy::occupied, .breath_pause_s = 30});
  for (const Reading& reading : late.during(1, 300)) EXPECT_NE(reading.breathing.verdict(), false);
}

TEST(PpgPaper, ReadsTheSameAtAnyScale) {
  const auto rate_at = [](double scale) {
    const sim::PpgSettings settings{.level = 512 * scale, .pulse = 100 * scale, .noise = scale};
    return play("ppg-paper", sim::PpgScene(sleeper, settings))
        .at(40)
        .heart_rate_bpm.value.value_or(0);
  };
  EXPECT_NEAR(rate_at(1), 75, 4);
  EXPECT_NEAR(rate_at(1e-3), rate_at(1), 0.2);
  EXPECT_NEAR(rate_at(1e4), rate_at(1), 0.2);
}

TEST(PpgPaper, CancelsFingerMotionThatMisleadsTheMovingAverage) {
  const sim::PpgScene scene(sleeper, {.motion = sim::PpgSettings::Motion::finger});
  EXPECT_THAT(play("ppg-paper", scene).during(30, 60), always(heart_near(75)));
  EXPECT_THAT(play("ppg-paper-average", scene).during(30, 60),
              testing::Contains(Not(heart_near(75, 10))));
}

TEST(PpgPaper, ShowsNothingWithTheProbeOff) {
  sim::Script script = sleeper;
  script.absences = {{{20, sim::for_ever}}};
  EXPECT_THAT(play("ppg-paper", sim::PpgScene(script, {.is_oximeter = true})).during(29, 40),
              always(heart_missing(Status::probe_off)));
}

// What moves at 10, 20 and 30 cm, and the reading from a zone around one of them.
std::pair<std::array<float, 3>, Reading> three_reflectors(double static_share, double watched_m,
                                                          const sim::SonarSettings& settings) {
  const auto reflectors = [static_share](double time_s) {
    const double lift_m = 0.005 * std::sin(2 * pi * 0.3 * time_s);
    return std::vector<sim::Scatterer>{
        {0.1 + lift_m, 0.05}, {0.2, 0.05 * static_share}, {0.3 + lift_m, 0.01}};
  };
  GraphSpec spec = builtin_graph("sonar-paper");
  spec.set_zone({watched_m - 0.05, watched_m + 0.05});
  Playback room = play(spec, sim::Sonar(reflectors, settings));
  std::array<float, 3> moving{};
  room.graph.tap("zone.motion", [&](const Frame& frame) {
    for (size_t index = 0; index < moving.size(); ++index) {
      const double bin = 0.1 * static_cast<double>(index + 1) / frame.format->range->step_m;
      moving[index] = frame.values.at(2 * std::lround(bin)) / 0.05F;
    }
  });
  const Reading reading = room.at(17);
  return {moving, reading};
}

TEST(SonarPaper, RecoversBothBreathersAndNotTheStaticReflector) {
  const sim::SonarSettings air{.sound_m_per_s = 340};
  const auto [moving, near] = three_reflectors(0.5, 0.1, air);
  const Reading far = three_reflectors(0.5, 0.3, air).second;
  EXPECT_THAT(near, breath_near(18, 0.5));
  EXPECT_THAT(far, breath_near(18, 0.5));
  EXPECT_NEAR(near.distance_m.value.value_or(0), 0.1, 0.025);
  // The side lobes of the first, which moves in step, pull the third within its 5.7 cm cell.
  EXPECT_NEAR(far.distance_m.value.value_or(0), 0.3, 0.04);
  EXPECT_THAT(three_reflectors(0.5, 0.2, air).second, no_rates());
  // At 20 cm there are only the side lobes of the breathers, with the static reflector or without.
  EXPECT_LT(moving[1], 0.2 * moving[0]);
  EXPECT_NEAR(moving[1], three_reflectors(0, 0.1, air).first[1], 0.01);
}

TEST(SonarPaper, FollowsTheChirpThroughDriftAndLostBuffers) {
  const sim::SonarSettings settings{
      .latency_s = 0.0995, .drift_ppm = 200, .lost_buffers_a_minute = 6};
  EXPECT_THAT(three_reflectors(0.5, 0.1, settings).second, breath_near(18, 0.5));
}

TEST(SonarPaper, ShowsNoRateWhereNothingMoves) {
  const auto wall = [](double) { return std::vector<sim::Scatterer>{{0.5, 0.05}}; };
  EXPECT_THAT(play("sonar-paper", sim::Sonar(wall, {})).during(1, 25), always(no_rates()));
}

TEST(DopplerPaper, FindsBothRatesExceptAtANullPoint) {
  sim::Script script = sleeper;
  script.sleeper.breath_depth_mm = 10;
  script.sleeper.heartbeat_mm = 1;
  const auto at_phase = [&](double rad) {
    const sim::DopplerSettings radar{.model = sim::DopplerSettings::Model::lung_and_heart,
                                     .carrier_hz = 2.4e9,
                                     .rest_phase_rad = rad};
    return play("doppler-paper", sim::DopplerScene(script, radar)).at(40);
  };
  EXPECT_THAT(at_phase(pi / 4), AllOf(heart_near(75, 1), breath_near(16, 0.5)));
  EXPECT_THAT(at_phase(0), AllOf(heart_near(150, 1), breath_near(32, 0.5)));
}

TEST(CameraPaper, FindsThePulseByEitherMethodAtAnUnevenFrameRate) {
  for (const char* graph : {"camera-paper", "camera-paper-fft"}) {
    EXPECT_THAT(
        play(graph, sim::CameraScene(sleeper, {.slowing = 0.5, .noise = 0.01})).during(20, 40),
        testing::Contains(heart_near(75, 6)).Times(testing::Ge(18)))
        << graph;
  }
}

TEST(CameraPaper, AFastPulseMovesTheBreathingBandOfTheComparisonMethod) {
  const auto breathing = [](const char* graph) {
    const auto feed = [format = channel_format(30, {"r", "g", "b"}), row = 0]() mutable {
      const double time_s = row++ / 30.0;
      const double green = 135 + std::sin(2 * pi * 2 * time_s) + std::sin(2 * pi * 0.4 * time_s);
      return row_frame(from_seconds(time_s), format, {180, green, 115});
    };
    return Playback(builtin_graph(graph), feed).at(20);
  };
  EXPECT_THAT(breathing("camera-paper-fft"), AllOf(heart_near(120, 1), breath_near(24, 0.1)));
  EXPECT_THAT(breathing("camera-paper"), Not(breath_near(24)));
}

}  // namespace
}  // namespace vitals
