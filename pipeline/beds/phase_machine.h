#pragma once

#include "pipeline/core/bed_phase.h"

// Who is in a bed, as a state machine. docs/detection.md has its diagram.
namespace vitals {

// What a sensor has just found out. Each kind of sensor gives those that it can.
enum class BedFinding {
  nothing_new,
  patient_seen,   // a breath in the bed, or the echo of a body that has not stirred from its place
  nobody_seen,    // nothing has lived in the zone for a whole first look
  zone_stirring,  // something moved in the zone, and a whole look later it has not fallen still
  walk_from_bed,  // someone set off from the bed, who may be the patient
  exit_certain,   // it was the patient, and the bed is still
  exit_in_doubt,  // the bed is still, but the patient may be in it
  view_changed,   // the whole room looks different
  watch_resumed,  // the sensor sees again, after a time in which anyone may have come
};

struct BedEvidence {
  BedFinding finding = BedFinding::nothing_new;
  bool is_attended = false;  // someone other than the patient is at the bedside
};

// The only way from a bed with a patient to an empty one is an exit that is certain.
BedPhase next_phase(BedPhase phase, const BedEvidence& evidence);

}  // namespace vitals
