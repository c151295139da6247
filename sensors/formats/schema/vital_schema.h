#pragma once

#include <string>

#include "pipeline/beds/bed_view.h"
#include "vitals/v1/vitals.pb.h"

// Vitals as messages. A row of the vital table finds its field in a message by name.
namespace vitals {
namespace v1 {
class PastRange;
class TrendPoint;
class VitalSummary;
}  // namespace v1

v1::Provenance to_message(Provenance provenance);
v1::Occupancy to_message(Occupancy occupancy);
v1::BedPhase to_message(BedPhase phase);
v1::Vital to_message(const Vital& vital, const std::string& sensor_id);
v1::Breathing breathing_message(const ApneaVote& vote, bool is_masked, bool is_paradoxical);
// Throws Error.
Vital from_message(const v1::Vital& message);

// These fill in what was measured. Ids, sequence and time are left to the caller.
v1::BedVitals to_message(const BedView& view);
v1::SensorVitals to_message(const Reading& reading, const std::string& sensor_id);
// `made` is the wall time of the reading.
v1::Waveforms waveforms_of(const Reading& reading, const std::string& sensor_id, WallTime made);

const v1::Vital& vital_in(const v1::BedVitals& bed, const VitalDefinition& vital);
v1::Vital& mutable_vital_in(v1::BedVitals& bed, const VitalDefinition& vital);
// Whether the bed has a place for it, or else a sensor that can give it.
bool is_shown_for(const v1::BedVitals& bed, const VitalDefinition& vital);

// Null if the step had no value.
const v1::VitalSummary* summary_in(const v1::TrendPoint& point, const VitalDefinition& vital);
v1::VitalSummary& mutable_summary_in(v1::TrendPoint& point, const VitalDefinition& vital);
v1::PastRange past_range_in(const v1::TrendPoint& point, const VitalDefinition& vital);

}  // namespace vitals
