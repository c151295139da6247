#include "sensors/sim/ward/events/outages.h"

#include "sensors/sim/ward/events/crises.h"
#include "sensors/sim/ward/events/movements.h"
#include "sensors/sim/ward/events/visits.h"

namespace vitals::sim::ward {
namespace {

void switch_off_during(ScriptWriter& writer, void (*write)(ScriptWriter&)) {
  const double start_s = writer.now_s();
  writer.wait(writer.between(3, 15));
  write(writer);
  writer.wait(writer.between(3, 15));
  const Span outage{start_s, writer.now_s() - start_s};
  writer.script().outages.push_back(outage);
  writer.expect(Expectation::excused, outage);
}

void switch_off_as_nurse_comes(ScriptWriter& writer) {
  switch_off_during(writer, [](ScriptWriter& same) { staff_come(same, 1, same.between(0, 0.6)); });
  writer.wait(writer.between(20, 60));
}

}  // namespace

void switch_off_briefly(ScriptWriter& writer) { switch_off_during(writer, turn_over); }

void switch_off_before_visit(ScriptWriter& writer) {
  switch_off_as_nurse_comes(writer);
  staff_go(writer, 1);
}

void leave_while_off(ScriptWriter& writer) {
  switch_off_during(writer, [](ScriptWriter& same) {
    leave_briskly(same);
    same.expect_occupancy(std::nullopt, same.now_s());
  });
  // Nobody saw the patient leave, so the bed may call for a person until they are back.
  writer.expect_occupancy(Expectation::excused, writer.now_s());
}

void arrive_while_off(ScriptWriter& writer) {
  switch_off_during(writer, [](ScriptWriter& same) {
    arrive(same);
    same.expect_occupancy(std::nullopt, same.now_s());
  });
  writer.expect_occupancy(Expectation::occupied, writer.now_s());
}

void arrest_after_outage(ScriptWriter& writer) {
  switch_off_as_nurse_comes(writer);
  arrest(writer);
  writer.wait(writer.between(5, 30));
  staff_go(writer, 1);
}

}  // namespace vitals::sim::ward
