#pragma once

#include "clients/report/drawing.h"
#include "clients/report/night_clock.h"
#include "pipeline/core/vital_table.h"

namespace vitals::report {

// The mean, over a band from least to greatest. A step with no value leaves a gap. It draws nothing
// for a vital that few beds have, unless this one had it.
void draw_vital_lane(const v1::NightReport& report, const NightClock& clock,
                     const VitalDefinition& vital, Drawing& drawing);

}  // namespace vitals::report
