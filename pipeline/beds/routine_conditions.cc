#include "pipeline/beds/conditions.h"
#include "pipeline/beds/durations.h"

namespace vitals::conditions {
namespace {

// An alert that is open does not end because its hours do.
bool is_on(const ConditionInput& input, Span ago = {}) {
  const BedClock& clock = input.state.clock;
  return input.is_active() || input.rule.hours.contains(clock.wall - ago, clock.utc_offset);
}

Finding overdue(const ConditionInput& input, const std::string& what, Span elapsed) {
  if (to_seconds(elapsed) < input.rule.delay_s || !is_on(input)) return Finding::absent();
  Finding finding = Finding::holds(what + " for " + duration_in_words(elapsed));
  finding.delay_s = 0;
  return finding;
}

}  // namespace

Finding bed_exit(const ConditionInput& input) {
  const BedState& state = input.state;
  if (!state.exited_at) return state.is_vacant() ? Finding::unknown() : Finding::absent();
  return is_on(input, state.clock.real - *state.exited_at)
             ? Finding::holds("someone was seen to leave")
             : Finding::absent();
}

Finding out_of_bed(const ConditionInput& input) {
  const BedState& state = input.state;
  if (!state.exited_at) return Finding::absent();
  return overdue(input, "not back", state.clock.real - *state.exited_at);
}

Finding turn_reminder(const ConditionInput& input) {
  const BedState& state = input.state;
  if (!state.turned_at) return Finding::absent();
  return overdue(input, "not seen to turn over", state.clock.data - *state.turned_at);
}

}  // namespace vitals::conditions
