#pragma once

#include <memory>
#include <optional>

#include "pipeline/core/sensor_kind.h"
#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/script.h"

namespace vitals::sim {

// Where such a sensor is put, if that is nearer than a script's own distance.
std::optional<double> usual_distance_m(SensorKind kind);

// A script as a sensor of this kind sees it, with that sensor's default settings.
std::unique_ptr<FrameReader> make_scene(SensorKind kind, Script script);

}  // namespace vitals::sim
