#include "sensors/sim/ward/events/crises.h"

#include "sensors/sim/ward/events/movements.h"
#include "sensors/sim/ward/events/visits.h"

namespace vitals::sim::ward {
namespace {

Script& physiology_of(ScriptWriter& writer) { return writer.script().patient.physiology; }

void pause_breathing(ScriptWriter& writer, double duration_s, bool pulseless = false) {
  physiology_of(writer).pauses.push_back(
      {{writer.now_s(), duration_s}, Pause::Onset::quiet, pulseless});
  writer.wait(duration_s);
}

}  // namespace

void stop_breathing(ScriptWriter& writer) { pause_breathing(writer, writer.between(40, 75)); }

void stop_breathing_by_nurse(ScriptWriter& writer) {
  staff_come(writer, 1, writer.between(0, 0.3));
  writer.wait(writer.between(15, 40));
  pause_breathing(writer, writer.between(55, 80));
  writer.wait(writer.between(10, 30));
  staff_go(writer, 1);
}

void stop_breathing_by_sitter(ScriptWriter& writer) {
  sitter_comes(writer);
  writer.wait(writer.between(40, 90));
  pause_breathing(writer, writer.between(55, 80));
  writer.wait(writer.between(20, 40));
  sitter_goes(writer);
}

void breathe_periodically(ScriptWriter& writer) {
  const double start_s = writer.now_s();
  for (int cycle = 0; cycle < 4; ++cycle) {
    const double swell_s = writer.between(30, 45);
    physiology_of(writer).spells.push_back({{writer.now_s(), swell_s}, 2, 1.2, 1.05, swell_s / 2});
    writer.wait(swell_s);
    pause_breathing(writer, writer.between(12, 25));
  }
  writer.expect(Expectation::excused, {start_s, writer.now_s() - start_s});
}

void pant(ScriptWriter& writer) {
  Script& physiology = physiology_of(writer);
  const Spell spell{{writer.now_s(), writer.between(160, 220)},
                    writer.between(0.3, 0.5),
                    writer.between(50, 72) / physiology.sleeper.respiration_rate_bpm,
                    1.25};
  physiology.spells.push_back(spell);
  writer.expect(Expectation::excused, {spell.start_s, spell.duration_s});
  writer.expect(Expectation::danger,
                {spell.start_s + spell.fade_s, spell.duration_s - 2 * spell.fade_s});
  writer.wait(spell.duration_s);
}

void have_seizure(ScriptWriter& writer) {
  const Span span{writer.now_s(), writer.between(40, 90)};
  writer.script().patient.shakes.push_back(
      {span, Shake::Of::everything, writer.between(0.02, 0.05), writer.between(2.5, 4.5)});
  writer.patient().move(span.duration_s, writer.in_bed(writer.between(-40, 40)));
  writer.rearrange_bedding(span);
  writer.expect(Expectation::excused, span);
  writer.wait(span.duration_s);
  pause_breathing(writer, writer.between(40, 60));
}

void arrest(ScriptWriter& writer) {
  physiology_of(writer).pauses.push_back({{writer.now_s(), for_ever}, Pause::Onset::quiet, true});
}

void arrest_after_turn(ScriptWriter& writer) {
  turn_over(writer);
  arrest(writer);
}

void arrest_with_gasps(ScriptWriter& writer) {
  const double breath_s = 60 / physiology_of(writer).sleeper.respiration_rate_bpm;
  writer.expect(Expectation::danger, {writer.now_s(), for_ever});
  for (int gasp = 0; gasp < 4; ++gasp) {
    pause_breathing(writer, writer.between(12, 26), true);
    writer.wait(0.5 * breath_s);
  }
  arrest(writer);
}

void arrest_before_visit(ScriptWriter& writer) {
  arrest(writer);
  writer.wait(writer.between(45, 80));
  const auto count = writer.random().one_of<size_t>({1, 2, 3});
  staff_come(writer, count, writer.between(0, 1));
  writer.wait(writer.between(20, 70));
  staff_go(writer, count);
}

void arrest_during_visit(ScriptWriter& writer) {
  staff_come(writer, 1, writer.between(0, 0.8));
  writer.wait(writer.between(5, 40));
  arrest(writer);
  writer.wait(writer.between(5, 70));
  staff_go(writer, 1);
}

void arrest_during_round(ScriptWriter& writer) {
  staff_come(writer, 2, 1);
  writer.wait(writer.between(5, 20));
  arrest_after_turn(writer);
  writer.wait(writer.between(5, 40));
  staff_go(writer, 2);
}

void arrest_by_sitter(ScriptWriter& writer) {
  sitter_comes(writer);
  writer.wait(writer.between(40, 90));
  arrest(writer);
  writer.wait(writer.between(60, 100));
  sitter_goes(writer);
}

void arrest_with_compressions(ScriptWriter& writer) {
  arrest(writer);
  writer.wait(writer.between(45, 70));
  staff_come(writer, 2, 1);
  const Shake compressions{{writer.now_s(), writer.between(50, 90)}, Shake::Of::trunk, 0.025, 1.8};
  writer.script().patient.shakes.push_back(compressions);
  writer.script().visitors[0].shakes.push_back(compressions);
  writer.wait(compressions.duration_s);
  staff_go(writer, 2);
}

void overdose(ScriptWriter& writer) {
  const Spell spell{{writer.now_s(), for_ever}, 0.25, 0.35, 0.85, writer.between(150, 240)};
  physiology_of(writer).spells.push_back(spell);
  writer.expect(Expectation::excused, {spell.start_s + spell.fade_s / 3, for_ever});
  writer.wait(spell.fade_s);
  physiology_of(writer).pauses.push_back({{writer.now_s(), for_ever}});
}

void obstruct_airway(ScriptWriter& writer) {
  const Span span{writer.now_s(), for_ever};
  writer.script().patient.obstructions.push_back({span});
  writer.expect(Expectation::excused, span);
  writer.expect(Expectation::danger, span);
  writer.wait(45);
}

}  // namespace vitals::sim::ward
