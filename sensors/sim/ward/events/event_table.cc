#include "sensors/sim/ward/events/event_table.h"

#include <algorithm>
#include <vector>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/sim/ward/events/crises.h"
#include "sensors/sim/ward/events/movements.h"
#include "sensors/sim/ward/events/outages.h"
#include "sensors/sim/ward/events/surroundings.h"
#include "sensors/sim/ward/events/visits.h"

namespace vitals::sim::ward {

std::span<const WardEvent> ward_events() {
  using enum WardEvent::Role;
  static const std::vector<WardEvent> events{
      {"neighbour", condition, 3, add_neighbour},
      {"curtain", condition, 2, add_curtain},
      {"mattress", condition, 2, add_air_mattress},
      {"fan", condition, 1, add_fan},
      {"second_radar", condition, 1, add_second_radar},

      {"turn", in_bed, 8, turn_over},
      {"prone", in_bed, 1, lie_prone},
      {"sit_up", in_bed, 2, sit_up},
      {"sit_on_edge", in_bed, 1, sit_on_edge},
      {"chair", in_bed, 0.7, sit_in_chair},
      {"bed_head", in_bed, 2, raise_bed_head},
      {"cough", in_bed, 2, cough},
      {"restless_legs", in_bed, 1, kick_legs},
      {"shiver", in_bed, 0.5, shiver},
      {"tray", in_bed, 1, eat_at_tray},
      {"passer_by", in_bed, 5, pass_by},
      {"nurse", in_bed, 4, nurse_stands_by},
      {"turned_by_staff", in_bed, 2, nurse_turns_patient},
      {"bed_raised", in_bed, 1, nurse_raises_bed},
      {"round", in_bed, 1, ward_round},
      {"sitter", in_bed, 1.5, sitter_stays},
      {"visitor_on_bed", in_bed, 1, visitor_sits_on_bed},
      {"nudged", in_bed, 0.5, nudge_sensor},
      {"outage", in_bed, 0.3, switch_off_briefly},
      {"outage_in_visit", in_bed, 0.3, switch_off_before_visit},
      {"apnea", in_bed, 1.5, stop_breathing},
      {"apnea_by_nurse", in_bed, 0.5, stop_breathing_by_nurse},
      {"apnea_by_sitter", in_bed, 0.5, stop_breathing_by_sitter},
      {"periodic_breathing", in_bed, 0.3, breathe_periodically},
      {"panting", in_bed, 0.3, pant},
      {"seizure", in_bed, 0.3, have_seizure},

      {"exit", exit, 2, leave_briskly},
      {"frail_exit", exit, 1, leave_frailly},
      {"escorted_exit", exit, 2, escort_out},
      {"wheelchair_exit", exit, 1, wheel_out},
      {"exit_by_sitter", exit, 0.5, leave_sitter_behind},
      {"exit_while_off", exit, 0.2, leave_while_off},
      {"bed_made", at_empty_bed, 1, make_bed},
      {"passer_by_empty", at_empty_bed, 2, pass_by},
      {"sitter_empty", at_empty_bed, 0.3, sitter_stays},
      {"arrival", arrival, 3, arrive},
      {"escorted_arrival", arrival, 2, escort_in},
      {"arrival_while_off", arrival, 0.3, arrive_while_off},

      {"arrest", last, 2, arrest},
      {"arrest_after_turn", last, 1, arrest_after_turn},
      {"arrest_with_gasps", last, 1, arrest_with_gasps},
      {"arrest_before_visit", last, 2, arrest_before_visit},
      {"arrest_during_visit", last, 2, arrest_during_visit},
      {"arrest_during_round", last, 1, arrest_during_round},
      {"arrest_by_sitter", last, 1, arrest_by_sitter},
      {"arrest_after_outage", last, 0.5, arrest_after_outage},
      {"compressions", last, 1, arrest_with_compressions},
      {"overdose", last, 1, overdose},
      {"obstruction", last, 1, obstruct_airway},
      {"fall", last, 0.5, fall},
      {"slide_out", last, 0.5, slide_out},
      {"knocked", last, 1, knock_sensor},
      {"covered", last, 0.5, cover_sensor},
  };
  return events;
}

const WardEvent& ward_event(std::string_view name) {
  const auto events = ward_events();
  const auto event = std::ranges::find(events, name, &WardEvent::name);
  if (event != events.end()) return *event;
  throw invalid_argument(
      unknown_name("event", printable(name), names_of(events, &WardEvent::name)));
}

void add_event(ScriptWriter& writer, const WardEvent& event) {
  const double start_s = writer.now_s();
  event.write(writer);
  if (event.role == WardEvent::Role::condition) {
    writer.script().conditions.push_back(event.name);
  } else {
    writer.script().events.push_back({{start_s, writer.now_s() - start_s}, event.name});
  }
}

}  // namespace vitals::sim::ward
