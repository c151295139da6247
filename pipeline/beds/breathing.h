#pragma once

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/fusion.h"

// Whether the person in a bed breathes, across sensors that come and go.
namespace vitals {

// The sensors' vote, but with no verdict where it would end an apnea on too little.
ApneaVote breathing_of(const BedState& state);

// Call it whenever a sensor has spoken or fallen silent.
void follow_breathing(BedState& state);
// For when the person has gone.
void forget_breathing(BedState& state);

}  // namespace vitals
