#pragma once

#include <string>

#include "pipeline/beds/care.h"
#include "pipeline/beds/episodes/episode.h"
#include "vitals/v1/episode.pb.h"
#include "vitals/v1/stay.pb.h"

// Stays, standbys, actions and episodes as messages. What reads a message throws Error.
namespace vitals {

v1::Stay to_message(const Stay& stay);
Stay from_message(const v1::Stay& message);

// `now` is the bed's real time.
v1::Standby to_message(const Standby& standby, Span now);

// The action's id is left to the caller.
v1::Action to_message(const Action& action, const std::string& bed_id);
v1::Episode to_message(const Episode& episode, const std::string& bed_id);
Episode from_message(const v1::Episode& message);

}  // namespace vitals
