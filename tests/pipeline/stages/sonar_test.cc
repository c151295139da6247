#include "sensors/sim/scene/sonar_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::Not;

constexpr sim::Sleeper beside{.distance_m = 0.6};

Playback bedside(const sim::Script& script, const sim::SonarSettings& settings = {}) {
  return {builtin_graph("sonar"), frames_of(std::make_shared<sim::SonarScene>(script, settings))};
}

// With the zone ending at the bed's far side.
Playback installed(const sim::Script& script) {
  GraphSpec spec = builtin_graph("sonar");
  spec.set_zone({0.2, script.sleeper.distance_m + 0.45});
  return {spec, frames_of(std::make_shared<sim::SonarScene>(script, sim::SonarSettings{}))};
}

TEST(Sonar, ReadsThroughLatencyDriftAndLostBuffers) {
  for (const sim::SonarSettings& settings :
       {sim::SonarSettings{.latency_s = 0.73, .drift_ppm = 7},
        {.latency_s = 0.001, .drift_ppm = -900},
        {.rate_hz = 96'000, .chirp = {18'000, 21'000, 1920, 9600}, .lost_buffers_a_minute = 4}}) {
    SCOPED_TRACE(settings.drift_ppm);
    Playback room = bedside({.sleeper = beside}, settings);
    EXPECT_THAT(room.during(25, 45), always(AllOf(breath_near(14), is(Occupancy::occupied),
                                                  heart_missing(Status::not_measured))));
    EXPECT_NEAR(room.at(45).distance_m.value.value_or(0), 0.6, 0.15);
  }
}

TEST(Sonar, ReachesAMetreAndAHalf) {
  EXPECT_THAT(bedside({.sleeper = {.distance_m = 1.45}}).at(40), breath_near(14));
}

TEST(Sonar, TellsAnArrestFromAnExit) {
  Playback arrest = bedside(
      {.sleeper = beside, .pauses = {{{30, sim::for_ever}, sim::Pause::Onset::quiet, true}}});
  EXPECT_THAT(arrest.during(43, 80), always(AllOf(is(Occupancy::occupied), in_apnea())));
  Playback exit = bedside({.sleeper = beside, .absences = {{{30, sim::for_ever}}}});
  EXPECT_THAT(exit.during(55, 60), always(is(Occupancy::vacant)));
}

TEST(Sonar, TakesAStrongHeartbeatForNeitherMovementNorAMachine) {
  for (const uint64_t seed : {1U, 9U, 23U, 24U}) {
    SCOPED_TRACE(seed);
    Playback room = installed({.seed = seed,
                               .sleeper = {.distance_m = 0.6, .heartbeat_mm = 0.4},
                               .pauses = {{{30, sim::for_ever}, sim::Pause::Onset::start}}});
    const auto readings = room.during(46, 70);
    EXPECT_THAT(readings, always(AllOf(is(Occupancy::occupied), in_apnea())));
    for (const Reading& reading : readings) EXPECT_GT(reading.presence.score_db, 10);
  }
}

TEST(Sonar, LeavesABedVacantWhileSomeoneStandsBehindIt) {
  for (const uint64_t seed : {1U, 3U, 5U}) {
    SCOPED_TRACE(seed);
    Playback room = installed({.seed = seed,
                               .sleeper = beside,
                               .absences = {{{-60, sim::for_ever}}},
                               .visits = {{{25, 40}, 0.8}}});
    EXPECT_THAT(room.during(24, 70), always(AllOf(is(Occupancy::vacant), no_rates())));
  }
}

TEST(Sonar, KnowsNothingWhileTheChirpIsNotHeard) {
  sim::SonarScene scene({.sleeper = beside});
  sim::Sonar hiss([](double) { return std::vector<sim::Scatterer>(); }, {.direct_path = 0});
  Playback room(builtin_graph("sonar"), [&] {
    Frame frame = *scene.next();
    if (to_seconds(frame.time) > 30 && to_seconds(frame.time) < 60)
      frame.values = hiss.next()->values;
    return frame;
  });
  EXPECT_THAT(room.during(34, 60), always(AllOf(is(Occupancy::unknown), no_rates())));
  EXPECT_THAT(room.during(1, 85), always(Not(in_apnea())));
  EXPECT_THAT(room.during(63, 85), always(is(Occupancy::occupied)));
  EXPECT_THAT(room.at(85), breath_near(14));
}

}  // namespace
}  // namespace vitals
