#pragma once

#include <filesystem>

#include "pipeline/graph/graph_spec.h"

namespace google::protobuf {
class Value;
}

namespace vitals {
namespace v1 {
class Graph;
class SensorConfig;
enum SensorKind : int;
}  // namespace v1

v1::SensorKind to_message(SensorKind kind);
v1::Graph to_message(const GraphSpec& spec);
google::protobuf::Value to_value(const ParameterValue& parameter);

// Throws Error, whose field() is a path from the graph.
GraphSpec to_spec(const v1::Graph& graph);

// Reads a graph from a YAML file and checks it whole. Throws Error, naming the file and the line.
GraphSpec read_graph_file(const std::filesystem::path& path);

// The graph that a sensor of this kind runs, with its zone, exclusions and parameters applied, and
// checked whole. Throws Error, whose field() is a path from the sensor.
GraphSpec graph_of(const v1::SensorConfig& sensor, SensorKind kind);

// The distances that a UWB sensor's graph watches, and that its frames must therefore cover.
RangeSpan uwb_zone_of(const v1::SensorConfig& sensor);

// Where its frames end by default: past a short zone, so that people are seen to come and go.
double uwb_frames_end_m(RangeSpan zone);

}  // namespace vitals
