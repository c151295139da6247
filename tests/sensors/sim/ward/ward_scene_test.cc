#include "sensors/sim/ward/ward_scene.h"

#include <gmock/gmock.h>

#include "sensors/sim/ward/ward_scripts.h"

namespace vitals::sim::ward {
namespace {

WardScript room_with(const std::string& event, uint64_t seed = 1) {
  return script_of_events(std::vector{event}, seed, MountKind::ceiling);
}

std::vector<Frame> ward_frames(SensorKind kind, const WardScript& script, size_t count) {
  const auto scene = make_ward_scene(kind, script);
  std::vector<Frame> frames(count);
  for (Frame& frame : frames) frame = *scene->next();
  return frames;
}

Eigen::Map<const Eigen::VectorXf> as_vector(const Frame& frame) {
  return {frame.values.data(), std::ssize(frame.values)};
}

TEST(WardScenes, GiveTheSameFramesForTheSameSeed) {
  for (const SensorKind kind : {SensorKind::uwb, SensorKind::sonar, SensorKind::doppler}) {
    const auto values = [&](uint64_t seed) {
      return ward_frames(kind, room_with("curtain", seed), 10).back().values;
    };
    EXPECT_EQ(values(1), values(1));
    EXPECT_NE(values(1), values(2));
  }
}

TEST(WardScenes, ShowABreathMostAtTheRangeOfTheTrunk) {
  const WardScript script = room_with("apnea");
  const auto frames = ward_frames(SensorKind::uwb, script, 170);
  Eigen::VectorXf change = Eigen::VectorXf::Zero(std::ssize(frames.front().values));
  for (const Frame& frame : frames)
    change += (as_vector(frame) - as_vector(frames.front())).cwiseAbs2();
  // The direct path varies as much, through the jitter of its phase.
  constexpr Eigen::Index direct_path_values = 20;
  change.head(direct_path_values).setZero();
  Eigen::Index value = 0;
  change.maxCoeff(&value);
  EXPECT_NEAR(frames.front().format->range->distance_m(static_cast<double>(value) / 2),
              script.chest_range_m(), 0.2);
}

TEST(WardScenes, LetASecondRadarDisturbItsShareOfFrames) {
  WardScript script = room_with("apnea");
  const auto clean = ward_frames(SensorKind::uwb, script, 1000);
  script.disturbed_share = 0.05;
  const auto disturbed = ward_frames(SensorKind::uwb, script, clean.size());
  int count = 0;
  for (size_t index = 0; index < clean.size(); ++index)
    count += clean[index].values != disturbed[index].values ? 1 : 0;
  EXPECT_NEAR(count, 50, 20);
}

TEST(WardScenes, MarkTheFramesLostInAnOutage) {
  WardScript script = room_with("apnea");
  script.outages = {{0.01, 10}};
  const Frame after = ward_frames(SensorKind::uwb, script, 2).back();
  EXPECT_NEAR(to_seconds(after.time), 10.04, 0.03);
  EXPECT_EQ(after.lost_before, 170);
}

}  // namespace
}  // namespace vitals::sim::ward
