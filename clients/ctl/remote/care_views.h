#pragma once

#include <string>
#include <vector>

#include "clients/ctl/remote/cells.h"
#include "vitals/v1/bed_service.pb.h"
#include "vitals/v1/episode.pb.h"

// Stays, and what is done and happens in them, as text for people.
namespace vitals::remote {

// The name and the id, or what stands in for them.
std::string patient_of(const v1::Stay& stay);
// Such as "STANDBY 14:05 left".
std::string standby_left(const v1::Standby& standby);
// Whatever makes the bed's alerts other than usual. `standby` is null if none is known.
Cell care_notes(const v1::Bed& bed, const v1::Standby* standby);

Table stay_table(const std::vector<v1::Stay>& stays);
Table action_table(const std::vector<v1::Action>& actions);
Table episode_table(const std::vector<v1::Episode>& episodes);

}  // namespace vitals::remote
