#pragma once

#include <string>

#include "server/beds/bed.h"
#include "server/core/moment.h"
#include "vitals/v1/vitals.pb.h"

namespace vitals {

// These fill in what was measured. Ids, sequence, time and provenance are left to the caller.
v1::BedVitals to_message(const BedView& view);
v1::SensorVitals to_message(const Reading& reading, const std::string& sensor_id);

// `made` is the wall time of the reading.
v1::Waveforms waveforms_of(const Reading& reading, const std::string& sensor_id, WallTime made);

}  // namespace vitals
