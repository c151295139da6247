#pragma once

#include "pipeline/graph/graph_spec.h"
#include "pipeline/graph/registry.h"
#include "vitals/v1/config_service.pb.h"
#include "vitals/v1/sensor_service.pb.h"

// Stages and graphs as the API shows them, so that a client can show them alike with no daemon.
namespace vitals {

v1::StageType describe_stage_type(const StageType& type);

// With its edges, every parameter, and its pictures. Throws Error unless the graph is sound.
v1::SensorGraph describe_graph(GraphSpec spec);

}  // namespace vitals
