#pragma once

#include "sensors/core/source.h"
#include "vitals/v1/vitals.pb.h"

namespace vitals {

inline v1::Provenance to_message(Provenance provenance) {
  if (provenance == Provenance::device) return v1::PROVENANCE_DEVICE;
  return provenance == Provenance::replay ? v1::PROVENANCE_REPLAY : v1::PROVENANCE_SIMULATION;
}

}  // namespace vitals
