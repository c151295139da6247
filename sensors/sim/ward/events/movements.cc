#include "sensors/sim/ward/events/movements.h"

#include <cmath>

namespace vitals::sim::ward {
namespace {

Pose on_bed_edge(const Layout& layout) {
  return seated(layout.hips_m() + Vector(layout.open_side * 0.33, 0, 0), layout.open_side * 90);
}

void change_posture(ScriptWriter& writer, const Pose& to) {
  const Span span{writer.now_s(), writer.between(3, 8)};
  writer.patient().move(span.duration_s, to, 0.04);
  writer.rearrange_bedding(span);
  writer.wait(span.duration_s);
}

void add_shake(ScriptWriter& writer, Shake::Of of, double duration_s, double size_m,
               double rate_hz) {
  writer.script().patient.shakes.push_back({{writer.now_s(), duration_s}, of, size_m, rate_hz});
  writer.wait(duration_s);
}

void leave(ScriptWriter& writer, double slowness, double speed_m_per_s) {
  Actor patient = writer.patient();
  get_up(writer, patient, slowness);
  patient.walk_out(speed_m_per_s);
  writer.wait_until(patient.now_s());
  writer.expect_occupancy(Expectation::vacant, writer.now_s());
}

}  // namespace

Vector exit_place_m(const Layout& layout) {
  return {layout.open_side * 0.75, layout.hips_m().y(), 0};
}

void get_to_edge(ScriptWriter& writer, Actor& patient, double slowness) {
  writer.rearrange_bedding({patient.now_s(), 2 * slowness});
  patient.move(1.8 * slowness, lying(writer.layout().hips_m(), 0, 20), 0.04);
  patient.move(1.6 * slowness, on_bed_edge(writer.layout()), 0.04);
}

void get_up(ScriptWriter& writer, Actor& patient, double slowness) {
  get_to_edge(writer, patient, slowness);
  patient.wait(writer.between(0.5, 3) * slowness * slowness);
  writer.expect_occupancy(std::nullopt, patient.now_s());
  patient.stand_up(1.3 * slowness, exit_place_m(writer.layout()));
  patient.wait(writer.between(0, 1) * slowness * slowness);
}

void lie_down(ScriptWriter& writer, Actor& patient, double slowness) {
  patient.move(1.8 * slowness, on_bed_edge(writer.layout()), 0.02);
  patient.wait(writer.between(0.5, 3) * slowness);
  writer.rearrange_bedding({patient.now_s(), 4 * slowness});
  patient.move(1.6 * slowness, lying(writer.layout().hips_m(), 0, 30), 0.04);
  patient.move(2.4 * slowness, writer.in_bed(0, writer.between(65, 90)), 0.04);
  writer.wait_until(patient.now_s());
}

void turn_over(ScriptWriter& writer) {
  const bool is_on_back = std::abs(writer.patient().pose().roll_deg) < 45;
  change_posture(writer, writer.in_bed(is_on_back ? writer.random().one_of({-80, 80}) : 0));
}

void lie_prone(ScriptWriter& writer) {
  change_posture(writer, writer.in_bed(std::copysign(175, writer.patient().pose().roll_deg)));
}

void sit_up(ScriptWriter& writer) {
  Pose upright = writer.in_bed(0, writer.between(0, 20));
  upright.sway_m = 0.003;
  change_posture(writer, upright);
  writer.wait(writer.between(40, 120));
  change_posture(writer, writer.in_bed(0));
}

void sit_on_edge(ScriptWriter& writer) {
  Actor patient = writer.patient();
  get_to_edge(writer, patient, 2);
  patient.wait(writer.between(30, 90));
  lie_down(writer, patient, 2);
}

void sit_in_chair(ScriptWriter& writer) {
  const Layout& layout = writer.layout();
  Actor patient = writer.patient();
  get_up(writer, patient, 2);
  const Vector chair_m{layout.open_side * writer.between(1.1, 1.4), writer.between(0.7, 1.5), 0};
  patient.walk_to(chair_m, 0.4);
  patient.move(3, seated(chair_m + Vector(0, 0, 0.55), 0), 0.03);
  patient.wait(writer.between(60, 180));
  patient.stand_up(3, chair_m);
  patient.walk_to(exit_place_m(layout), 0.4);
  lie_down(writer, patient, 2);
  writer.expect_occupancy(Expectation::occupied, writer.now_s());
}

void raise_bed_head(ScriptWriter& writer) {
  Actor patient = writer.patient();
  Pose to = patient.pose();
  to.recline_deg = to.recline_deg > 65 ? writer.between(35, 55) : 88;
  patient.move(writer.between(12, 22), to, 0.002);
  writer.wait_until(patient.now_s());
}

void cough(ScriptWriter& writer) {
  for (int fit = 0; fit < 3; ++fit) {
    add_shake(writer, Shake::Of::trunk, writer.between(1.5, 5), 0.012, writer.between(2, 3));
    writer.wait(writer.between(3, 12));
  }
}

void kick_legs(ScriptWriter& writer) {
  for (int kick = 0; kick < 6; ++kick) {
    add_shake(writer, Shake::Of::leg, writer.between(1, 3), 0.08, 0);
    writer.wait(writer.between(15, 30));
  }
}

void shiver(ScriptWriter& writer) {
  add_shake(writer, Shake::Of::everything, writer.between(40, 90), 0.0015, writer.between(5, 8));
}

void eat_at_tray(ScriptWriter& writer) {
  const Layout& layout = writer.layout();
  const Vector parked_m{-layout.open_side * writer.between(0.9, 1.3), writer.between(1.6, 2),
                        layout.bed_top_m + 0.4};
  const Vector over_bed_m{0, writer.between(1.15, 1.35), parked_m.z()};
  Actor nurse = writer.visitor(0);
  const auto push_tray = [&](const Vector& to_m) {
    nurse.walk_in(writer.bedside_m(-1), 1);
    nurse.attend(0.5);
    const Thing::Shift shift{{nurse.now_s(), 4}, to_m};
    nurse.wait(writer.between(6, 15));
    nurse.walk_out(1);
    writer.wait_until(nurse.now_s());
    return shift;
  };
  Thing tray{parked_m, writer.between(0.5, 1.5), Vector(0.4, 0.2, 0.03)};
  tray.shifts.push_back(push_tray(over_bed_m));
  Pose eating = writer.in_bed(0, writer.between(25, 45));
  eating.reach = 0.5;
  eating.sway_m = 0.004;
  eating.gesture_m = 0.08;
  change_posture(writer, eating);
  writer.wait(writer.between(40, 80));
  change_posture(writer, writer.in_bed(0, 65));
  nurse.wait_until(writer.now_s() + writer.between(50, 90));
  tray.shifts.push_back(push_tray(parked_m));
  writer.script().things.push_back(tray);
}

void leave_briskly(ScriptWriter& writer) { leave(writer, 1, writer.between(0.9, 1.4)); }

void leave_frailly(ScriptWriter& writer) {
  const double slowness = writer.between(2.5, 4);
  leave(writer, slowness, writer.between(0.2, 0.45));
}

void arrive(ScriptWriter& writer) {
  const double slowness = writer.between(1, 2.5);
  Actor patient = writer.patient();
  writer.expect_occupancy(std::nullopt, patient.now_s());
  patient.walk_in(exit_place_m(writer.layout()), 1.1 / slowness);
  lie_down(writer, patient, slowness);
  writer.expect_occupancy(Expectation::occupied, writer.now_s());
}

void fall(ScriptWriter& writer) {
  Actor patient = writer.patient();
  get_up(writer, patient, 2);
  writer.expect(Expectation::excused, {patient.now_s(), for_ever});
  Pose fallen = lying({writer.layout().open_side * writer.between(0.9, 1.2), 1.4, 0.11}, 60);
  fallen.gesture_m = 0.03;
  patient.move(0.9, fallen, 0.08);
  writer.wait_until(patient.now_s());
}

void slide_out(ScriptWriter& writer) {
  const double side = writer.layout().open_side;
  Actor patient = writer.patient();
  writer.rearrange_bedding({patient.now_s(), 6});
  patient.move(6, lying(writer.layout().hips_m() + Vector(side * 0.38, 0, 0), side * 80), 0.03);
  patient.wait(writer.between(2, 15));
  writer.expect_occupancy(std::nullopt, patient.now_s());
  writer.expect(Expectation::excused, {patient.now_s(), for_ever});
  patient.move(writer.between(1.5, 4), lying({side * 0.85, 1.2, 0.11}, side * 150), 0.05);
  writer.wait_until(patient.now_s());
}

}  // namespace vitals::sim::ward
