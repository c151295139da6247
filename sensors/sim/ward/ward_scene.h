#pragma once

#include <memory>

#include "pipeline/core/sensor_kind.h"
#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/uwb_radar.h"
#include "sensors/sim/ward/room/ward_script.h"

namespace vitals::sim::ward {

// Throws Error unless it is a UWB radar, a sonar or a Doppler radar.
void check_sees_ward(SensorKind kind);

// A script as such a sensor sees it. The frames never end, and their time is the script's.
std::unique_ptr<FrameReader> make_ward_scene(SensorKind kind, WardScript script,
                                             const FrameFormat& uwb_format = default_uwb_format());

}  // namespace vitals::sim::ward
