#include "server/alerts/alert_settings.h"

#include <fmt/core.h>

#include "sensors/formats/schema/yaml_file.h"
#include "server/alerts/alert_table.h"

namespace vitals {
namespace {

struct Range {
  double min;
  double max;
};

constexpr Range usual_delays_s{0, 3600};
// Apnea is not flagged before 10 s, and a minute without breathing must never go unreported.
constexpr Range apnea_delays_s{10, 60};

// The default limits border on the bands that score most in NEWS2.
struct RateLimits {
  double low_bpm;
  double high_bpm;
  double hysteresis_bpm;
  double greatest_bpm;
};

constexpr RateLimits heart_limits{40, 130, 3, 300};
constexpr RateLimits breathing_limits{8, 25, 1, 120};

void check_range(double value, Range range, const std::string& field) {
  if (value >= range.min && value <= range.max) return;
  throw invalid_argument(
      fmt::format("{} is out of range; give {} to {}", value, range.min, range.max), field);
}

template <class Rule>
void complete(Rule& rule, v1::AlertType type, Range delays_s = usual_delays_s) {
  if (!rule.has_enabled()) rule.set_enabled(definition_of(type).enabled);
  if (!rule.has_delay_s()) rule.set_delay_s(definition_of(type).delay_s);
  check_range(rule.delay_s(), delays_s, "delay_s");
}

void complete_rate(v1::RateRule& rule, v1::AlertType type, const RateLimits& usual) {
  complete(rule, type);
  const std::string culprit = rule.has_low_bpm() ? "low_bpm" : "high_bpm";
  if (!rule.has_low_bpm()) rule.set_low_bpm(usual.low_bpm);
  if (!rule.has_high_bpm()) rule.set_high_bpm(usual.high_bpm);
  if (!rule.has_hysteresis_bpm()) rule.set_hysteresis_bpm(usual.hysteresis_bpm);
  check_range(rule.low_bpm(), {0, usual.greatest_bpm}, "low_bpm");
  check_range(rule.high_bpm(), {0, usual.greatest_bpm}, "high_bpm");
  if (rule.low_bpm() >= rule.high_bpm()) {
    throw invalid_argument(fmt::format("low_bpm ({}) must be less than high_bpm ({})",
                                       rule.low_bpm(), rule.high_bpm()),
                           culprit);
  }
  check_range(rule.hysteresis_bpm(), {0, (rule.high_bpm() - rule.low_bpm()) / 2}, "hysteresis_bpm");
}

}  // namespace

v1::AlertSettings effective_alerts(const v1::AlertSettings& given) {
  v1::AlertSettings all = given;
  within_field("apnea",
               [&] { complete(*all.mutable_apnea(), v1::ALERT_TYPE_APNEA, apnea_delays_s); });
  within_field("heart_rate", [&] {
    complete_rate(*all.mutable_heart_rate(), v1::ALERT_TYPE_HEART_RATE_HIGH, heart_limits);
  });
  within_field("respiration_rate", [&] {
    complete_rate(*all.mutable_respiration_rate(), v1::ALERT_TYPE_RESPIRATION_RATE_HIGH,
                  breathing_limits);
  });
  within_field("bed_exit", [&] { complete(*all.mutable_bed_exit(), v1::ALERT_TYPE_BED_EXIT); });
  within_field("sensor_offline",
               [&] { complete(*all.mutable_sensor_offline(), v1::ALERT_TYPE_SENSOR_OFFLINE); });
  within_field("no_signal", [&] { complete(*all.mutable_no_signal(), v1::ALERT_TYPE_NO_SIGNAL); });
  within_field("sensor_disagreement", [&] {
    complete(*all.mutable_sensor_disagreement(), v1::ALERT_TYPE_SENSOR_DISAGREEMENT);
  });
  return all;
}

}  // namespace vitals
