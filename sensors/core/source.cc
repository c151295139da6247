#include "sensors/core/source.h"

#include <map>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "sensors/core/source_type.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {
namespace {

std::map<std::string_view, SourceType>& source_types() {
  static std::map<std::string_view, SourceType> types;
  return types;
}

const SourceType& type_of(const v1::SensorConfig& sensor) {
  const auto* field = v1::SensorConfig::descriptor()->FindFieldByNumber(sensor.source_case());
  if (field != nullptr) return source_types().at(field->name());
  std::vector<std::string_view> fields;
  for (const auto& [name, type] : source_types()) fields.push_back(name);
  throw invalid_argument(
      fmt::format("the sensor has no source; add one of {}", fmt::join(fields, ", ")));
}

}  // namespace

bool register_source(const SourceType& type) {
  return source_types().emplace(type.field, type).second;
}

SourceTraits check_source(const v1::SensorConfig& sensor) { return type_of(sensor).check(sensor); }

std::unique_ptr<Source> make_source(const v1::SensorConfig& sensor,
                                    const boost::asio::any_io_executor& executor) {
  return type_of(sensor).make(sensor, executor);
}

}  // namespace vitals
