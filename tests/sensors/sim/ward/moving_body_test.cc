#include "sensors/sim/ward/room/moving_body.h"

#include <gmock/gmock.h>

#include "sensors/sim/ward/events/actor.h"

namespace vitals::sim::ward {
namespace {

class WardBody : public testing::Test {
 protected:
  // Of a part's nearest point, seen from above at 20 Hz, about its mean.
  Eigen::ArrayXd motion_mm(Skeleton::Part part, Span span) const {
    MovingBody body(person);
    std::vector<double> ranges_m;
    for (int step = 0; step < 20 * span.end_s(); ++step) {
      const double time_s = step / 20.0;
      std::vector<Surface> surfaces;
      body.add_surfaces(person.pose_at(time_s), 1, time_s, surfaces);
      if (span.contains(time_s))
        ranges_m.push_back(surfaces[part].shape.glint_from({0, 0.85, 2.6}).range_m);
    }
    const Eigen::Map<Eigen::ArrayXd> ranges(ranges_m.data(), std::ssize(ranges_m));
    return 1000 * (ranges - ranges.mean());
  }

  double swing_mm(Skeleton::Part part, Span span) const {
    const Eigen::ArrayXd motion = motion_mm(part, span);
    return motion.maxCoeff() - motion.minCoeff();
  }

  double chest_belly_correlation(Span span) const {
    const auto unit = [&](Skeleton::Part part) {
      return motion_mm(part, span).matrix().normalized().eval();
    };
    return unit(Skeleton::chest).dot(unit(Skeleton::belly));
  }

  Person person{.first_pose = lying(Layout().hips_m())};
};

TEST_F(WardBody, BreathesAsDeeplyAsItsScriptSays) {
  EXPECT_NEAR(swing_mm(Skeleton::belly, {5, 10}), person.physiology.sleeper.breath_depth_mm, 1.5);
  EXPECT_LT(swing_mm(Skeleton::pelvis, {5, 10}), 0.2);
}

TEST_F(WardBody, ShowsLessOfABreathFaceDown) {
  const double face_up_mm = swing_mm(Skeleton::belly, {5, 10});
  person.first_pose.roll_deg = 180;
  EXPECT_NEAR(swing_mm(Skeleton::belly, {5, 10}) / face_up_mm, 0.3, 0.1);
}

TEST_F(WardBody, KeepsItsHeartbeatInApneaButNotInArrest) {
  person.physiology.pauses = {{{10, for_ever}}};
  EXPECT_NEAR(swing_mm(Skeleton::chest, {15, 3}), person.physiology.sleeper.heartbeat_mm, 0.07);
  person.physiology.pauses.front().pulseless = true;
  EXPECT_LT(swing_mm(Skeleton::chest, {15, 3}), 0.05);
}

TEST_F(WardBody, HeavesChestAgainstBellyEverHarderWithAClosedAirway) {
  person.obstructions = {{{20, for_ever}}};
  EXPECT_GT(chest_belly_correlation({2, 15}), 0.85);
  EXPECT_LT(chest_belly_correlation({25, 15}), -0.85);
  EXPECT_GT(swing_mm(Skeleton::belly, {85, 10}), 2 * swing_mm(Skeleton::belly, {23, 10}));
}

TEST_F(WardBody, KicksWithoutMovingItsChestMuch) {
  person.physiology.pauses = {{{0, for_ever}}};
  person.shakes = {{{5, 3}, Shake::Of::leg, 0.08}};
  const auto shin = [](size_t side) {
    return static_cast<Skeleton::Part>(Skeleton::first_leg + 2 * side + 1);
  };
  EXPECT_GT(std::max(swing_mm(shin(0), {5, 3}), swing_mm(shin(1), {5, 3})),
            15 * swing_mm(Skeleton::chest, {5, 3}));
}

}  // namespace
}  // namespace vitals::sim::ward
