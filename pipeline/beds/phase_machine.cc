#include "pipeline/beds/phase_machine.h"

#include <algorithm>
#include <array>

namespace vitals {
namespace {

struct PhaseTransition {
  BedPhase from;
  BedFinding on;
  BedPhase to;
};

// `attended` is `in_bed` with company, and has the same ways out.
constexpr auto phase_transitions = [] {
  using enum BedPhase;
  using enum BedFinding;
  return std::to_array<PhaseTransition>({
      {unknown, patient_seen, in_bed},
      {unknown, nobody_seen, empty},

      {empty, patient_seen, in_bed},
      {empty, zone_stirring, unknown},
      {empty, watch_resumed, unknown},
      {empty, view_changed, unseen},

      {in_bed, walk_from_bed, leaving},
      {in_bed, view_changed, unseen},

      {leaving, patient_seen, in_bed},
      {leaving, exit_certain, empty},
      {leaving, exit_in_doubt, maybe_gone},
      {leaving, watch_resumed, maybe_gone},
      {leaving, view_changed, unseen},

      {maybe_gone, patient_seen, in_bed},
      {maybe_gone, view_changed, unseen},

      {unseen, patient_seen, in_bed},
      {unseen, exit_in_doubt, maybe_gone},
      {unseen, nobody_seen, empty},
  });
}();

}  // namespace

BedPhase next_phase(BedPhase phase, const BedEvidence& evidence) {
  if (phase == BedPhase::attended) phase = BedPhase::in_bed;
  const auto* const way = std::ranges::find_if(phase_transitions, [&](const PhaseTransition& row) {
    return row.from == phase && row.on == evidence.finding;
  });
  if (way != phase_transitions.end()) phase = way->to;
  return phase == BedPhase::in_bed && evidence.is_attended ? BedPhase::attended : phase;
}

}  // namespace vitals
