#include "tests/support/program.h"

#include <csignal>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/sensors/formats/contents.h"
#include "tests/sensors/novelda_writer.h"
#include "tests/sensors/source_run.h"

namespace vitals {
namespace {

using testing::HasSubstr;

class VitalsSim : public testing::Test {
 protected:
  test::Program x4m03(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"x4m03", "--link", port});
    return {test::program_path("vitals-sim"), arguments};
  }

  test::TempDir folder;
  std::filesystem::path port = folder.path() / "radar";
  std::string sensor = fmt::format("x4m03 {{ device: '{}' }}", port.string());
  test::Loop loop;
};

TEST_F(VitalsSim, ARecordingReachesTheDriverAsItIsOnDisk) {
  const auto frames = test::scene_frames(300, {}, {.lost_share = 0.05});
  const auto file = folder.write("night.dat", test::novelda_file(frames));
  const test::Contents recorded(file, {.rate_hz = 17.052});
  const auto module = x4m03({"--recording", file, "--rate", "17.052", "--speed", "100"});
  ASSERT_TRUE(module.prints("X4M03 on " + port.string()));
  test::SourceRun run(loop, sensor);
  ASSERT_TRUE(run.gets_frames(300));
  EXPECT_EQ(run.connections.at(0).provenance, Provenance::replay);
  EXPECT_EQ(*run.frames[0].format, recorded.format());
  for (size_t index = 0; index < 300; ++index) {
    ASSERT_EQ(run.frames[index].values, recorded.frames[index].values);
    ASSERT_EQ(run.frames[index].time, recorded.frames[index].time);
    ASSERT_EQ(run.frames[index].lost_before, recorded.frames[index].lost_before);
  }
}

TEST_F(VitalsSim, TakesFaultsWhileItRunsAndTidiesUp) {
  auto module = x4m03({"--scene", "restless", "--seed", "3", "--speed", "10", "--fault", "junk"});
  test::SourceRun run(loop, sensor);
  ASSERT_TRUE(run.gets_frames(10));
  module.type("unplug");
  ASSERT_TRUE(run.gets_problem("is not there"));
  module.type("unplgu");
  EXPECT_TRUE(module.prints("error: "));
  module.type("plug");
  ASSERT_TRUE(run.gets_frames(10));
  module.signal(SIGTERM);
  EXPECT_EQ(module.wait(), 0);
  EXPECT_FALSE(is_symlink(port));
}

TEST_F(VitalsSim, RefusesWrongUsage) {
  const std::map<std::string, std::vector<std::string>> cases{
      {"apnea", {"--scene", "apnoea"}},
      {"TYPE:START[:DURATION]", {"--event", "apnea"}},
      {"stall", {"--fault", "stal"}},
      {"--speed: 0 is out of range", {"--speed", "0"}},
      {"--heart-rate: 5 is out of range", {"--heart-rate", "5"}},
      {"--event: this event overlaps", {"--event", "apnea:5", "--event", "arrest:9"}},
      {"excludes", {"--scene", "rest", "--recording", "night.dat"}}};
  for (const auto& [advice, arguments] : cases) {
    auto module = x4m03(arguments);
    EXPECT_EQ(module.wait(), 2) << advice;
    EXPECT_THAT(module.errors(), HasSubstr(advice));
    EXPECT_FALSE(is_symlink(port));
  }
  EXPECT_EQ(x4m03({"--recording", folder.path() / "absent.dat"}).wait(), 1);
}

}  // namespace
}  // namespace vitals
