#include <fmt/format.h>
#include <gmock/gmock.h>

#include "sensors/sim/scene/named_scenes.h"
#include "sensors/sim/ward/named_ward_scenes.h"
#include "sensors/sim/ward/ward_scene.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/novelda_writer.h"
#include "tests/sensors/source_run.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

void expect_refusal(const std::string& sensor, std::string_view field, const std::string& advice) {
  const Error error = test::error_of([&] { test::check(sensor); });
  EXPECT_EQ(error.field(), field) << sensor;
  EXPECT_THAT(error.what(), HasSubstr(advice));
}

TEST(Source, IsRequired) { expect_refusal("id: 'radar'", "", "replay, scene, sonar, x4m03"); }

TEST(SceneSource, PlaysItsScriptAndSaysThatItIsSimulated) {
  const std::string sensor =
      "scene { seed: 5 speed: 500 heart_rate_bpm: 90 events { type: 'apnea' start_s: 3 } }";
  EXPECT_EQ(test::check(sensor).provenance, Provenance::simulation);
  test::Loop loop;
  test::SourceRun run(loop, sensor);
  ASSERT_TRUE(run.gets_frames(100));
  EXPECT_EQ(run.connections.at(0).provenance, Provenance::simulation);
  const auto script = sim::make_script({.seed = 5, .heart_rate_bpm = 90, .events = {{"apnea", 3}}});
  EXPECT_EQ(run.frames[99].values, test::scene_frames(100, script).back().values);
}

TEST(SceneSource, PlaysAWardRoom) {
  test::Loop loop;
  test::SourceRun run(loop, "scene { name: 'ward-escort' seed: 5 speed: 500 heart_rate_bpm: 90 }");
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_EQ(run.connections.at(0).provenance, Provenance::simulation);
  const auto script =
      sim::ward::find_ward_scene("ward-escort")->make_script({.seed = 5, .heart_rate_bpm = 90});
  EXPECT_EQ(script.patient.physiology.sleeper.heart_rate_bpm, 90);
  const Frame& first = run.frames.front();
  EXPECT_EQ(first.values, make_ward_scene(SensorKind::uwb, script, *first.format)->next()->values);
}

TEST(SceneSource, RefusesWhatAWardRoomCannotDo) {
  expect_refusal("scene { name: 'ward-visit' kind: SENSOR_KIND_PPG }", "scene.kind",
                 "uwb, sonar or doppler");
  expect_refusal("scene { name: 'ward-visit' distance_m: 2 }", "scene.distance_m",
                 "leave this out");
  expect_refusal("scene { name: 'ward-visit' events { type: 'turn' } }", "scene.events",
                 "leave these out");
  expect_refusal("scene { name: 'ward-visit' heart_rate_bpm: 5 }", "scene.heart_rate_bpm",
                 "20 to 300");
}

TEST(SceneSource, NeverRunsAheadOfItsSpeed) {
  test::Loop loop;
  const auto start = std::chrono::steady_clock::now();
  test::SourceRun run(loop, "scene { speed: 4 }");
  ASSERT_TRUE(run.gets_frames(18));
  EXPECT_GE(4 * (std::chrono::steady_clock::now() - start), run.frames.back().time - 1us);
  run.stop();
  const size_t delivered = run.frames.size();
  loop.run_for(50ms);
  EXPECT_EQ(run.frames.size(), delivered);
}

TEST(SceneSource, NamesWhatIsWrong) {
  expect_refusal("scene { name: 'apnoea' }", "scene.name", "apnea");
  expect_refusal("scene { speed: 0 }", "scene.speed", "0.1 to 1000");
  expect_refusal("scene { heart_rate_bpm: nan }", "scene.heart_rate_bpm", "20 to 300");
  expect_refusal("scene { events { type: 'trun' } }", "scene.events[0].type", "turn");
  expect_refusal("scene { events { type: 'turn' start_s: -1 } }", "scene.events[0].start_s",
                 "range");
  expect_refusal("scene { events { type: 'apnea' } events { type: 'arrest' start_s: 9 } }",
                 "scene.events[1]", "overlaps");
}

class ReplaySource : public testing::Test {
 protected:
  std::string sensor(std::string_view settings) const {
    return fmt::format("replay {{ path: '{}' speed: 200 {} }}", file.string(), settings);
  }

  std::vector<Frame> recorded = test::scene_frames(20);
  test::TempDir folder;
  std::filesystem::path file = folder.write("night.dat", test::novelda_file(recorded));
  test::Loop loop;
};

TEST_F(ReplaySource, PlaysEveryFrameAndThenGoesOffline) {
  test::SourceRun run(loop, sensor("rate_hz: 20"));
  ASSERT_TRUE(run.gets_problem("the recording has ended"));
  ASSERT_EQ(run.frames.size(), 20);
  EXPECT_EQ(run.frames.back().values, recorded.back().values);
  EXPECT_EQ(run.frames.back().time, 950ms);
  EXPECT_EQ(run.connections.at(0).provenance, Provenance::replay);
}

TEST_F(ReplaySource, LoopsWithTimeGoingOn) {
  test::SourceRun run(loop, sensor("rate_hz: 20 loop: true"));
  ASSERT_TRUE(run.gets_frames(45));
  EXPECT_EQ(run.frames[40].values, recorded[0].values);
  EXPECT_EQ(run.frames[40].time, 2s);
  EXPECT_TRUE(run.frames[40].restarted);
  EXPECT_THAT(run.problems, testing::IsEmpty());
}

TEST_F(ReplaySource, IsOfflineDuringAGap) {
  recorded[10].lost_before = 200;
  folder.write("night.dat", test::novelda_file(recorded));
  test::SourceRun run(loop, sensor("rate_hz: 20"));
  ASSERT_TRUE(run.gets_problem("has ended"));
  EXPECT_THAT(run.problems.front(), HasSubstr("gap"));
  EXPECT_EQ(run.connections.size(), 2);
}

TEST_F(ReplaySource, WaitsForAFileThatHasGone) {
  test::SourceRun run(loop, sensor("rate_hz: 20"));
  remove(file);
  ASSERT_TRUE(run.gets_problem("cannot open"));
  folder.write("night.dat", test::novelda_file(recorded));
  EXPECT_TRUE(run.gets_frames(20));
}

TEST_F(ReplaySource, TakesItsKindFromTheFile) {
  file = folder.write("belt.csv", "t_s,chest_mm\n0,1\n0.1,2\n0.2,1\n0.3,3\n");
  EXPECT_EQ(test::check(sensor("")).kind, SensorKind::chest);
}

TEST_F(ReplaySource, NamesTheKeyThatHelps) {
  expect_refusal(sensor(""), "replay.rate_hz", "give rate_hz");
  expect_refusal("replay {}", "replay.path", "give the recording");
  remove(file);
  expect_refusal(sensor(""), "replay.path", "No such file");
}

}  // namespace
}  // namespace vitals
