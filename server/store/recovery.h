#pragma once

#include "pipeline/core/moment.h"
#include "server/store/batch.h"

// Decides what a run starts from when its two copies of the state differ, or are out of date.
namespace vitals {

// The later of the two, with all the events that the database lacks. States of different lineages
// are merged, so that no person and no open alert is lost.
StoredState reconcile(StoredState database, StoredState checkpoint);

// For a state that may lack what an earlier run has seen and announced. No bed is taken for vacant,
// and the numbering goes on from the clock, which is beyond all that run's numbers.
void allow_for_lost_changes(StoredState& state, WallTime now);

}  // namespace vitals
