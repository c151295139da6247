#include "pipeline/beds/conditions.h"

#include <fmt/core.h>

namespace vitals::conditions {
namespace {

bool is_empty(const BedView& bed) { return bed.last_known_occupancy == Occupancy::vacant; }

// `sign` is 1 for an upper limit and -1 for a lower one.
Finding beyond_limit(const ConditionInput& input, double limit, int sign) {
  const Vital& vital = input.bed.vitals[*input.vital];
  if (is_empty(input.bed) || limit == 0) return Finding::absent();
  if (vital.status == Status::warming_up) return {Finding::Verdict::warming_up};
  if (!vital.value) return Finding::unknown();
  const double excess = sign * (*vital.value - limit);
  if (excess <= (input.is_active ? -input.rule.hysteresis : 0)) return Finding::absent();
  return Finding::holds(fmt::format("{:.{}f} {}, {} {}", *vital.value, input.vital->decimals,
                                    input.vital->unit.words, sign > 0 ? "above" : "below", limit));
}

}  // namespace

// The delay counts from the last breath, as the sensor timed it.
Finding apnea(const ConditionInput& input) {
  const ApneaVote& vote = input.bed.breathing;
  if (is_empty(input.bed) || vote.apnea == false) return Finding::absent();
  if (!vote.apnea || vote.pause_s < input.rule.delay_s) return Finding::unknown();
  return Finding::holds(fmt::format("no breath for {:.0f} s, by {}", vote.pause_s, vote.sensor_id));
}

Finding above_limit(const ConditionInput& input) { return beyond_limit(input, input.rule.high, 1); }

Finding below_limit(const ConditionInput& input) { return beyond_limit(input, input.rule.low, -1); }

Finding bed_exit(const ConditionInput& input) {
  if (input.bed.exited) return Finding::holds("someone was seen to leave");
  return is_empty(input.bed) ? Finding::unknown() : Finding::absent();
}

Finding sensor_offline(const ConditionInput& input) {
  if (input.sensor->link == SensorLink::starting) return Finding::unknown();
  return input.sensor->is_online() ? Finding::absent() : Finding::holds(input.sensor->problem);
}

Finding no_signal(const ConditionInput& input) {
  const BedView& bed = input.bed;
  if (!bed.watched) return is_empty(bed) ? Finding::absent() : Finding::unknown();
  if (bed.forgotten) {
    return Finding::holds(
        "the stored state was lost and nobody is seen; if nobody is there, declare the bed empty");
  }
  if (bed.occupancy != Occupancy::occupied || bed.vitals[heart_rate_vital].value ||
      bed.vitals[respiration_rate_vital].value || bed.breathing.apnea == true) {
    return Finding::absent();
  }
  return Finding::holds(
      "occupied, but neither rate can be measured; check the person and the sensor's aim");
}

Finding sensor_disagreement(const ConditionInput& input) {
  const std::string& how = input.bed.disagreement;
  return how.empty() ? Finding::absent() : Finding::holds(how);
}

}  // namespace vitals::conditions
