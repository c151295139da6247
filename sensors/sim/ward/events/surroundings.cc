#include "sensors/sim/ward/events/surroundings.h"

#include "sensors/sim/ward/events/visits.h"

namespace vitals::sim::ward {
namespace {

Vector draw_offset(ScriptWriter& writer, double most) {
  return {writer.between(-most, most), writer.between(-most, most), writer.between(-most, most)};
}

// A nurse comes. Returns the span in which they touch the sensor.
Span reach_for_sensor(ScriptWriter& writer) {
  staff_come(writer, 1, 0.3);
  writer.wait(writer.between(3, 15));
  return {writer.now_s(), writer.between(0.4, 1.5)};
}

void leave_sensor(ScriptWriter& writer) {
  writer.wait(writer.between(3, 10));
  staff_go(writer, 1);
}

void leave_sensor_blind(ScriptWriter& writer) {
  writer.expect_occupancy(Expectation::unseen, writer.now_s());
  leave_sensor(writer);
  writer.expect(Expectation::doubt, {writer.now_s(), for_ever});
}

}  // namespace

void add_neighbour(ScriptWriter& writer) {
  const Vector apart_m{-writer.layout().open_side * writer.between(1.45, 2), 0, 0};
  Person neighbour = writer.draw_person(lying(writer.layout().hips_m() + apart_m));
  constexpr double turning_until_s = 3600;
  Actor actor(neighbour, writer.layout(), writer.between(60, 600));
  while (actor.now_s() < turning_until_s) {
    Pose to = writer.in_bed(writer.random().one_of({-80, 0, 80}));
    to.hips_m += apart_m;
    actor.move(writer.between(3, 8), to, 0.04);
    actor.wait(writer.between(200, 1200));
  }
  writer.script().neighbour = neighbour;
}

void add_curtain(ScriptWriter& writer) {
  const double x_m = -writer.layout().open_side * writer.between(0.95, 1.25);
  // Cloth that hangs 2 m swings about as fast as people breathe.
  Thing::Swing swing{
      .rate_hz = writer.between(0.2, 0.45), .gustiness = 1, .seed = writer.random().bits()};
  const double hem_reach_m = writer.between(0.005, 0.04);
  for (int pleat = 0; pleat < 8; ++pleat) {
    const Vector place_m{x_m + writer.between(-0.05, 0.05), writer.between(0.3, 2.2),
                         writer.between(0.5, 1.8)};
    swing.reach_m = hem_reach_m * (2.3 - place_m.z()) / 2 * Vector(1, writer.between(-0.4, 0.4), 0);
    writer.script().things.push_back(
        {.first_place_m = place_m, .strength = writer.between(0.05, 0.25), .swing = swing});
  }
  writer.script().has_curtain = true;
}

void add_air_mattress(ScriptWriter& writer) {
  writer.script().mattress = {writer.between(0.005, 0.02), writer.between(150, 600),
                              writer.between(15, 50)};
}

void add_fan(ScriptWriter& writer) {
  const Vector place_m{writer.random().one_of({-1, 1}) * writer.between(1, 1.5),
                       writer.between(1.2, 2.4), writer.between(0.9, 1.3)};
  const Vector axis = (writer.layout().breastbone_m() - place_m).normalized();
  std::vector<Thing>& things = writer.script().things;
  things.push_back({.first_place_m = place_m,
                    .strength = 0.25,
                    .swing = {{0.002 * axis, writer.between(14, 45), 0, writer.random().bits()}}});
  if (writer.random().chance(0.5)) {  // its head turns
    things.push_back(
        {.first_place_m = place_m + 0.06 * axis,
         .strength = 0.4,
         .swing = {{0.03 * axis, writer.between(0.06, 0.12), 0, writer.random().bits()}}});
  }
}

void add_second_radar(ScriptWriter& writer) {
  writer.script().disturbed_share = writer.between(0.004, 0.03);
}

void nudge_sensor(ScriptWriter& writer) {
  WardScript& script = writer.script();
  script.knocks.push_back({reach_for_sensor(writer), draw_offset(writer, 0.015),
                           (script.mount.aim + draw_offset(writer, 0.1)).normalized()});
  leave_sensor(writer);
}

void knock_sensor(ScriptWriter& writer) {
  WardScript& script = writer.script();
  const Vector& aim = script.mount.aim;
  const Vector aside = draw_offset(writer, 1);
  const Vector away = (aside - aside.dot(aim) * aim).normalized() - writer.between(0, 0.6) * aim;
  script.knocks.push_back({reach_for_sensor(writer), draw_offset(writer, 0.05), away.normalized()});
  leave_sensor_blind(writer);
}

void cover_sensor(ScriptWriter& writer) {
  writer.script().covers.push_back({{reach_for_sensor(writer).start_s, for_ever}});
  leave_sensor_blind(writer);
}

}  // namespace vitals::sim::ward
