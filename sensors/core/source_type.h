#pragma once

#include <string_view>

#include "sensors/core/source.h"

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

}  // namespace vitals
