#include <cmath>
#include <numbers>

#include <gmock/gmock.h>

#include "sensors/sim/ward/events/actor.h"
#include "sensors/sim/ward/room/mount.h"
#include "sensors/sim/ward/room/skeleton.h"

namespace vitals::sim::ward {
namespace {

TEST(WardGeometry, ASphereReflectsFromItsNearestPoint) {
  const Ellipsoid sphere{{0, 3, 4}, Vector::Constant(0.5)};
  const Glint glint = sphere.glint_from(Vector::Zero());
  EXPECT_NEAR(glint.range_m, 4.5, 1e-9);
  EXPECT_NEAR((glint.place_m - Vector(0, 2.7, 3.6)).norm(), 0, 1e-9);
  EXPECT_NEAR(glint.curvature_radius_m, 0.5, 1e-9);
}

// Seen along c, the radar cross-section of an ellipsoid is pi (a b / c)^2.
TEST(WardGeometry, AFlatSideReflectsMoreThanAnEnd) {
  const Ellipsoid slab{Vector::Zero(), {0.4, 0.2, 0.1}};
  EXPECT_NEAR(slab.glint_from({0, 0, 5}).curvature_radius_m, 0.4 * 0.2 / 0.1, 1e-9);
  EXPECT_NEAR(slab.glint_from({5, 0, 0}).curvature_radius_m, 0.2 * 0.1 / 0.4, 1e-9);
}

TEST(WardGeometry, AShadowLiesBehindItsBodyAndHasASoftEdge) {
  const auto passed = [](const Vector& body_m, double wavelength_m) {
    return Ellipsoid{body_m, Vector::Constant(0.2)}.transmission(Vector::Zero(), {0, 2, 0},
                                                                 wavelength_m);
  };
  EXPECT_THAT(passed({0, 1, 0}, 0.04), testing::AllOf(testing::Gt(0.05), testing::Lt(0.2)));
  EXPECT_NEAR(passed({0.2, 1, 0}, 0.04), 0.55, 0.05);
  EXPECT_EQ(passed({0.6, 1, 0}, 0.04), 1);
  EXPECT_EQ(passed({0, 2.6, 0}, 0.04), 1);
  EXPECT_LT(passed({0.27, 1, 0}, 0.04), passed({0.27, 1, 0}, 0.01));
}

// Half the power each way is half the amplitude there and back.
TEST(WardGeometry, ABeamHalvesAnEchoAtItsEdge) {
  const Beam beam(60);
  EXPECT_DOUBLE_EQ(beam.gain(1), 1);
  EXPECT_NEAR(beam.gain(std::cos(std::numbers::pi / 6)), 0.5, 0.02);
  EXPECT_LT(beam.gain(0), 0.05);
  EXPECT_GT(beam.gain(-1), 0);
}

TEST(WardGeometry, EveryMountHasTheChestInItsBeam) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed, Random::Stream::room);
    const Layout layout = Layout::draw(random);
    const Mount mount = Mount::draw(all_mounts[seed % all_mounts.size()], layout, random);
    EXPECT_GT(mount.gain_towards(layout.breastbone_m()), 0.8) << seed;
    EXPECT_NEAR((layout.breastbone_m() - mount.place_m).norm(), 1.5, 0.9) << seed;
  }
}

TEST(WardGeometry, ABodyStandsOnTheFloorAndLiesFaceUpOnTheBed) {
  const Skeleton upright(standing(Vector::Zero(), 0, 1), 1, 0);
  const Ellipsoid& head = upright.parts[Skeleton::head];
  const Ellipsoid& shin = upright.parts[Skeleton::first_leg + 1];
  EXPECT_NEAR(head.centre_m.z() + head.radii_m.x(), 1.75, 0.03);
  EXPECT_NEAR(shin.centre_m.z() - shin.radii_m.x(), 0, 0.05);

  const Layout layout;
  const Ellipsoid chest = Skeleton(lying(layout.hips_m()), 1, 0).parts[Skeleton::chest];
  const Vector front_m = chest.centre_m + chest.radii_m.z() * chest.axes.col(2);
  EXPECT_LT((front_m - layout.breastbone_m()).norm(), 0.02);
}

}  // namespace
}  // namespace vitals::sim::ward
