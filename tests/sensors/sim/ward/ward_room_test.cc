#include "sensors/sim/ward/room/ward_room.h"

#include <gmock/gmock.h>

#include "sensors/sim/ward/events/actor.h"

namespace vitals::sim::ward {
namespace {

// A patient who does not breathe, in a room with no furniture, seen from beside the bed.
class BareWardRoom : public testing::Test {
 protected:
  BareWardRoom() {
    script.mount.place_m = {1.6, 0.75, 1.5};
    script.mount.aim = (script.layout.breastbone_m() - script.mount.place_m).normalized();
    script.patient.first_pose = lying(script.layout.hips_m());
    script.patient.physiology.pauses = {{{0, for_ever}}};
  }

  std::vector<Scatterer> echoes_at(double time_s) const {
    return WardRoom(script, 0.041).scatterers(time_s);
  }
  Scatterer chest_at(double time_s) const { return echoes_at(time_s).front(); }
  void add_visitor(const Vector& place_m) {
    script.visitors.push_back({.first_pose = standing(place_m, 0, 1)});
  }

  WardScript script;
};

TEST_F(BareWardRoom, ShowsTheChestAtItsRange) {
  EXPECT_NEAR(chest_at(0).range_m, script.chest_range_m(), 0.15);
}

TEST_F(BareWardRoom, HasEchoesThatTrailThePatientButNoneBeforeThem) {
  const auto echoes = echoes_at(0);
  const auto [nearest, farthest] = std::ranges::minmax(echoes, {}, &Scatterer::range_m);
  EXPECT_GT(nearest.range_m, script.chest_range_m() - 0.35);
  EXPECT_GT(farthest.range_m, script.chest_range_m() + 1.5);
}

TEST_F(BareWardRoom, IsShadedOnlyByAVisitorInTheLineOfSight) {
  const double alone = chest_at(0).strength;
  add_visitor({-0.8, 0.75, 0});
  EXPECT_EQ(chest_at(0).strength, alone);
  add_visitor({0.8, 0.75, 0});
  EXPECT_LT(chest_at(0).strength, 0.3 * alone);
}

TEST_F(BareWardRoom, HidesThoseInTheCorridor) {
  const size_t alone = echoes_at(0).size();
  add_visitor(script.layout.corridor_m());
  EXPECT_EQ(echoes_at(0).size(), alone);
  add_visitor(script.layout.door_m());
  EXPECT_EQ(echoes_at(0).size(), 2 * alone);
}

TEST_F(BareWardRoom, LosesThePatientWhenTheSensorIsTurnedAway) {
  script.knocks = {{{5, 1}, Vector::Zero(), Vector::UnitY()}};
  EXPECT_LT(chest_at(7).strength, 0.1 * chest_at(4).strength);
}

TEST_F(BareWardRoom, ShowsACoverInPlaceOfThePatient) {
  script.covers = {{{5, for_ever}}};
  EXPECT_LT(chest_at(7).strength, 0.01 * chest_at(4).strength);
  EXPECT_LT(std::ranges::max(echoes_at(7), {}, &Scatterer::strength).range_m, 0.2);
}

TEST_F(BareWardRoom, LiftsThePatientOnAnAirMattress) {
  script.mount.place_m = script.layout.breastbone_m() + Vector(0, 0, 1.7);
  script.mattress = {.lift_m = 0.01, .period_s = 100, .stroke_s = 20};
  EXPECT_NEAR(chest_at(0).range_m - chest_at(30).range_m, 0.01, 0.001);
  EXPECT_NEAR(chest_at(0).range_m - chest_at(80).range_m, 0, 0.001);
}

}  // namespace
}  // namespace vitals::sim::ward
