#include "pipeline/core/sensor_kind.h"

#include <algorithm>
#include <array>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"

namespace vitals {
namespace {

constexpr std::array<std::string_view, 6> kind_names{"uwb",     "ppg",    "sonar",
                                                     "doppler", "camera", "chest"};

}  // namespace

std::string_view to_string(SensorKind kind) { return kind_names.at(static_cast<size_t>(kind)); }

SensorKind parse_sensor_kind(std::string_view name) {
  const auto* const found = std::ranges::find(kind_names, name);
  if (found == kind_names.end()) {
    throw invalid_argument(
        unknown_name("sensor kind", name, {kind_names.begin(), kind_names.end()}));
  }
  return static_cast<SensorKind>(found - kind_names.begin());
}

}  // namespace vitals
