#include "sensors/sim/ward/events/visits.h"

#include <cmath>

#include "sensors/sim/ward/events/movements.h"

namespace vitals::sim::ward {
namespace {

double draw_pace_m_per_s(ScriptWriter& writer) { return writer.between(0.7, 1.3); }

// Beside the patient, and a little farther from the bed.
Vector escort_place_m(const Layout& layout) {
  return exit_place_m(layout) + Vector(layout.open_side * 0.4, 0.35, 0);
}

void nurse_comes_to_escort(ScriptWriter& writer) {
  Actor nurse = writer.visitor(0);
  nurse.walk_in(escort_place_m(writer.layout()), draw_pace_m_per_s(writer));
  nurse.attend(0.5);
  writer.wait_until(nurse.now_s() + writer.between(5, 25));
}

void lift_bed(ScriptWriter& writer, double by_m) {
  constexpr double motor_m_per_s = 0.025;
  const Span span{writer.now_s(), std::abs(by_m) / motor_m_per_s};
  const Vector lift_m{0, 0, by_m};
  Actor patient = writer.patient();
  Pose to = patient.pose();
  to.hips_m += lift_m;
  patient.move(span.duration_s, to, 0);
  for (Thing& thing : writer.script().things) {
    if (thing.is_on_bed) thing.shifts.push_back({span, thing.last_place_m() + lift_m});
  }
  writer.wait(span.duration_s);
}

void sitter_comes_to(ScriptWriter& writer, double side) {
  Vector chair_m = writer.bedside_m(side);
  chair_m.x() *= 1.35;
  Actor sitter = writer.visitor(0);
  sitter.walk_in(chair_m, draw_pace_m_per_s(writer));
  Pose pose = seated(chair_m + Vector(0, 0, 0.55), heading_deg(chair_m, {0, 0.6, 0}));
  sitter.move(2.5, pose, 0.03);
  // They lean back and doze off.
  pose.recline_deg = 20;
  pose.sway_m = 0.0004;
  sitter.wait(writer.between(5, 20));
  sitter.move(3, pose);
  writer.wait_until(sitter.now_s());
}

}  // namespace

void staff_come(ScriptWriter& writer, size_t count, double effort) {
  const double side = writer.random().one_of({-1, 1});
  double all_there_s = 0;
  for (size_t index = 0; index < count; ++index) {
    Vector place_m = writer.bedside_m(index == 1 ? -side : side);
    if (index == 2) place_m.y() = 2;
    Actor staff = writer.visitor(index);
    staff.walk_in(place_m, draw_pace_m_per_s(writer));
    staff.attend(index == 0 ? effort : writer.between(0, effort));
    all_there_s = std::max(all_there_s, staff.now_s());
    writer.wait(writer.between(0.7, 2));
  }
  writer.wait_until(all_there_s);
}

void staff_go(ScriptWriter& writer, size_t count) {
  double all_gone_s = 0;
  for (size_t index = 0; index < count; ++index) {
    if (index > 0) writer.wait(writer.between(1, 30));
    Actor staff = writer.visitor(index);
    staff.attend(0);
    staff.walk_out(draw_pace_m_per_s(writer));
    all_gone_s = std::max(all_gone_s, staff.now_s());
  }
  writer.wait_until(all_gone_s);
}

void sitter_comes(ScriptWriter& writer) {
  sitter_comes_to(writer, writer.random().one_of({-1, 1}));
}

void sitter_goes(ScriptWriter& writer) {
  Actor sitter = writer.visitor(0);
  sitter.stand_up(2, sitter.pose().hips_m);
  sitter.walk_out(draw_pace_m_per_s(writer));
  writer.wait_until(sitter.now_s());
}

void pass_by(ScriptWriter& writer) {
  const Layout& layout = writer.layout();
  const double pace_m_per_s = draw_pace_m_per_s(writer);
  const double aisle_m = bed_foot_m + writer.between(0.35, 0.9);
  const Vector near_m{layout.open_side * 1.2, aisle_m, 0};
  const Vector far_m{-layout.open_side * 2.3, aisle_m, 0};
  Actor passer = writer.visitor(0);
  for (const Vector& place_m : {layout.door_m(), near_m, far_m})
    passer.walk_to(place_m, pace_m_per_s);
  passer.wait(writer.between(2, 25));
  for (const Vector& place_m : {near_m, layout.door_m(), layout.corridor_m()}) {
    passer.walk_to(place_m, pace_m_per_s);
  }
  writer.wait_until(passer.now_s());
}

void nurse_stands_by(ScriptWriter& writer) {
  staff_come(writer, 1, writer.between(0, 0.5));
  writer.wait(writer.between(30, 100));
  staff_go(writer, 1);
}

void nurse_turns_patient(ScriptWriter& writer) {
  const auto count = writer.random().one_of<size_t>({1, 2});
  staff_come(writer, count, 1);
  writer.wait(writer.between(5, 20));
  turn_over(writer);
  writer.wait(writer.between(5, 20));
  staff_go(writer, count);
}

void nurse_raises_bed(ScriptWriter& writer) {
  staff_come(writer, 1, writer.between(0.3, 1));
  const double lift_m = writer.between(0.12, 0.28);
  lift_bed(writer, lift_m);
  writer.wait(writer.between(20, 60));
  lift_bed(writer, -lift_m);
  staff_go(writer, 1);
}

void ward_round(ScriptWriter& writer) {
  staff_come(writer, ScriptWriter::visitor_count, 0.4);
  writer.wait(writer.between(40, 90));
  staff_go(writer, ScriptWriter::visitor_count);
}

void sitter_stays(ScriptWriter& writer) {
  sitter_comes(writer);
  writer.wait(writer.between(90, 240));
  sitter_goes(writer);
}

void visitor_sits_on_bed(ScriptWriter& writer) {
  const Layout& layout = writer.layout();
  const Vector edge_m{layout.open_side * 0.42, writer.between(1.4, 1.8), layout.hips_m().z()};
  const Vector floor_m{layout.open_side * 0.8, edge_m.y(), 0};
  Actor visitor = writer.visitor(0);
  visitor.walk_in(floor_m, draw_pace_m_per_s(writer));
  visitor.move(2.5, seated(edge_m, layout.open_side * 120), 0.03);
  visitor.wait(writer.between(40, 100));
  visitor.stand_up(1.5, floor_m);
  visitor.walk_out(draw_pace_m_per_s(writer));
  writer.wait_until(visitor.now_s());
}

void escort_out(ScriptWriter& writer) {
  nurse_comes_to_escort(writer);
  Actor nurse = writer.visitor(0);
  Actor patient = writer.patient();
  get_up(writer, patient, writer.between(1.5, 2.5));
  const double pace_m_per_s = writer.between(0.35, 0.7);
  nurse.wait_until(patient.now_s());
  nurse.walk_out(pace_m_per_s);
  patient.walk_out(pace_m_per_s);
  writer.wait_until(std::max(nurse.now_s(), patient.now_s()));
  writer.expect_occupancy(Expectation::vacant, writer.now_s());
}

void wheel_out(ScriptWriter& writer) {
  nurse_comes_to_escort(writer);
  Actor nurse = writer.visitor(0);
  Actor patient = writer.patient();
  get_up(writer, patient, writer.between(2, 3));
  patient.move(3, seated(exit_place_m(writer.layout()) + Vector(0, 0.4, 0.55), 0), 0.03);
  patient.wait(writer.between(5, 15));
  const double pace_m_per_s = writer.between(0.5, 0.9);
  nurse.wait_until(patient.now_s() + 0.8);
  patient.ride_out(pace_m_per_s);
  nurse.walk_out(pace_m_per_s);
  writer.wait_until(std::max(nurse.now_s(), patient.now_s()));
  writer.expect_occupancy(Expectation::vacant, writer.now_s());
}

void leave_sitter_behind(ScriptWriter& writer) {
  sitter_comes_to(writer, -1);
  writer.wait(writer.between(30, 60));
  leave_briskly(writer);
  writer.expect_occupancy(std::nullopt, writer.now_s());
  writer.wait(writer.between(40, 90));
  sitter_goes(writer);
  writer.expect_occupancy(Expectation::vacant, writer.now_s());
}

void escort_in(ScriptWriter& writer) {
  const double pace_m_per_s = writer.between(0.35, 0.7);
  writer.expect_occupancy(std::nullopt, writer.now_s());
  Actor nurse = writer.visitor(0);
  Actor patient = writer.patient();
  nurse.wait(0.8);
  nurse.walk_in(escort_place_m(writer.layout()), pace_m_per_s);
  nurse.attend(0.7);
  patient.walk_in(exit_place_m(writer.layout()), pace_m_per_s);
  lie_down(writer, patient, 2);
  writer.expect_occupancy(Expectation::occupied, writer.now_s());
  writer.wait(writer.between(5, 30));
  staff_go(writer, 1);
}

void make_bed(ScriptWriter& writer) {
  staff_come(writer, 1, 1);
  Actor nurse = writer.visitor(0);
  for (int pull = 0; pull < 4; ++pull) {
    const Span span{nurse.now_s(), writer.between(5, 14)};
    writer.rearrange_bedding(span);
    nurse.wait(span.duration_s);
    nurse.walk_to({nurse.pose().hips_m.x(), writer.between(0.7, 1.9), 0}, 0.6);
    nurse.attend(1);
  }
  staff_go(writer, 1);
}

}  // namespace vitals::sim::ward
