#include "server/alerts/alert_table.h"

#include <array>

namespace vitals {
namespace {

constexpr auto physiological = v1::ALERT_CATEGORY_PHYSIOLOGICAL;
constexpr auto technical = v1::ALERT_CATEGORY_TECHNICAL;
constexpr auto high = v1::ALERT_PRIORITY_HIGH;
constexpr auto medium = v1::ALERT_PRIORITY_MEDIUM;
constexpr auto low = v1::ALERT_PRIORITY_LOW;
using enum Ending;

// In the order of the types' numbers.
// clang-format off
constexpr auto table = std::to_array<AlertDefinition>({
  // type                               category       priority  ending             on     delay  title
  {v1::ALERT_TYPE_APNEA,                 physiological, high,    latching,          true,  20,  "Apnea"},
  {v1::ALERT_TYPE_HEART_RATE_HIGH,       physiological, medium,  with_condition,    true,  15,  "Heart rate high"},
  {v1::ALERT_TYPE_HEART_RATE_LOW,        physiological, medium,  with_condition,    true,  15,  "Heart rate low"},
  {v1::ALERT_TYPE_RESPIRATION_RATE_HIGH, physiological, medium,  with_condition,    true,  15,  "Breathing rate high"},
  {v1::ALERT_TYPE_RESPIRATION_RATE_LOW,  physiological, medium,  with_condition,    true,  15,  "Breathing rate low"},
  {v1::ALERT_TYPE_BED_EXIT,              physiological, medium,  when_acknowledged, false, 0,   "Bed exit"},
  {v1::ALERT_TYPE_SENSOR_OFFLINE,        technical,     medium,  with_condition,    true,  5,   "Sensor offline"},
  {v1::ALERT_TYPE_NO_SIGNAL,             technical,     medium,  with_condition,    true,  120, "No usable signal"},
  {v1::ALERT_TYPE_SENSOR_DISAGREEMENT,   technical,     low,     with_condition,    true,  30,  "Sensors disagree"},
  {v1::ALERT_TYPE_STORAGE_FAILURE,       technical,     medium,  with_condition,    true,  0,   "Storage failure"},
});
// clang-format on

static_assert(table.size() == v1::AlertType_MAX, "every alert type needs a row");

}  // namespace

std::span<const AlertDefinition> alert_table() { return table; }

const AlertDefinition& definition_of(v1::AlertType type) { return table.at(type - 1); }

}  // namespace vitals
