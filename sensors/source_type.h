#pragma once

#include <string_view>

#include "pipeline/graph/graph_spec.h"
#include "sensors/source.h"

namespace vitals {

// One choice of SensorConfig's `source`. To add a sensor, add its message there, and in its own
// folder define `const bool registered = register_source({...})`.
struct SourceType {
  std::string_view field;  // the message's name in SensorConfig
  // As check_source and make_source.
  SourceTraits (*check)(const v1::SensorConfig&);
  std::unique_ptr<Source> (*make)(const v1::SensorConfig&, const boost::asio::any_io_executor&);
};

bool register_source(const SourceType& type);

// The distances that a UWB sensor's graph watches, and that its frames must therefore cover.
RangeSpan uwb_zone_of(const v1::SensorConfig& sensor);

}  // namespace vitals
