#include "clients/ctl/analyze/row_fields.h"

#include <algorithm>

#include "pipeline/beds/alert_table.h"

namespace vitals::analyze {
namespace {

std::vector<Field> reading_fields(const Reading& reading) {
  const auto confidence = [](const Vital& vital) {
    return Number{vital.value ? std::optional(vital.confidence) : std::nullopt, 2};
  };
  const Presence& presence = reading.presence;
  const auto present = presence.occupancy == Occupancy::unknown
                           ? std::nullopt
                           : std::optional(presence.occupancy == Occupancy::occupied);
  const auto only_if = [](bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
  };
  const bool is_scored = presence.score_db != 0 || presence.threshold_db != 0;
  return {{"t_s", Number{to_seconds(reading.time), 0}},
          {"heart_rate_bpm", Number{reading.heart_rate_bpm.value, 1}},
          {"respiration_rate_bpm", Number{reading.respiration_rate_bpm.value, 1}},
          {"present", present},
          {"apnea", reading.breathing.apnea},
          {"heart_status", reading.heart_rate_bpm.status},
          {"heart_confidence", confidence(reading.heart_rate_bpm)},
          {"respiration_status", reading.respiration_rate_bpm.status},
          {"respiration_confidence", confidence(reading.respiration_rate_bpm)},
          {"distance_m", Number{reading.distance_m.value, 2}},
          {"motion_level", Number{reading.motion_level.value, 2}},
          {"presence_score_db", Number{only_if(is_scored, presence.score_db), 1}},
          {"presence_threshold_db", Number{only_if(is_scored, presence.threshold_db), 1}},
          {"breath_pause_s",
           Number{only_if(reading.breathing.apnea.has_value(), reading.breathing.pause_s), 1}},
          {"spo2_percent", Number{reading.pulse.spo2_percent.value, 0}},
          {"rmssd_ms", Number{reading.pulse.rmssd_ms.value, 1}},
          {"sdnn_ms", Number{reading.pulse.sdnn_ms.value, 1}},
          {"signal_quality", Number{reading.pulse.signal_quality.value, 2}}};
}

void add_alert_fields(const std::vector<Alert>& active, std::vector<Field>& fields) {
  const auto most_urgent = [&](AlertCategory category) -> std::optional<AlertPriority> {
    for (const Alert& alert : active) {
      if (definition_of(alert.subject).category == category) return alert.priority;
    }
    return std::nullopt;
  };
  Words types;
  for (const Alert& alert : active) {
    if (std::ranges::count(types, alert.subject.type) == 0) types.emplace_back(alert.subject.type);
  }
  fields.push_back({"physiological_alert", most_urgent(AlertCategory::physiological)});
  fields.push_back({"technical_alert", most_urgent(AlertCategory::technical)});
  fields.push_back({"alerts", types});
}

void add_people_fields(const Reading& reading, std::vector<Field>& fields) {
  const Presence& presence = reading.presence;
  fields.push_back({"phase", presence.phase});
  fields.push_back(
      {"others_in_view", Number{others_counted(presence.phase, presence.others_in_view), 0}});
  fields.push_back({"breathing_masked", std::optional(reading.breathing.is_masked)});
  fields.push_back({"breathing_paradoxical", std::optional(reading.breathing.is_paradoxical)});
}

}  // namespace

std::vector<Field> fields_of(const Row& row, bool has_alerts) {
  std::vector<Field> fields = reading_fields(row.reading);
  for (const VitalDefinition& vital : vital_table) {
    if (std::ranges::count(fields, vital.field(), &Field::name) > 0) continue;
    fields.push_back({vital.field(), Number{vital.of(row.reading).value, vital.decimals}});
  }
  if (has_alerts) add_alert_fields(row.active_alerts, fields);
  add_people_fields(row.reading, fields);
  fields.push_back({"irregular_pulse", row.reading.pulse.is_irregular});
  return fields;
}

}  // namespace vitals::analyze
