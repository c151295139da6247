#include "server/sinks/prometheus/families.h"

#include <map>
#include <string_view>
#include <tuple>

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/vital_schema.h"
#include "server/core/clock.h"

namespace vitals {
namespace {

using google::protobuf::util::TimeUtil;
using Labels = std::vector<prometheus::ClientMetric::Label>;

Labels operator+(Labels labels, const Labels& more) {
  labels.insert(labels.end(), more.begin(), more.end());
  return labels;
}

class Families {
 public:
  // A name that ends in "_total" is a counter, and any other a gauge.
  template <class Number>
  void add(std::string_view name, std::string_view help, Labels labels, Number value) {
    prometheus::MetricFamily& family = families_[std::string(name)];
    const bool counts = name.ends_with("_total");
    if (family.metric.empty()) {
      family = {std::string(name), std::string(help),
                counts ? prometheus::MetricType::Counter : prometheus::MetricType::Gauge};
    }
    prometheus::ClientMetric& series = family.metric.emplace_back();
    series.label = std::move(labels);
    (counts ? series.counter.value : series.gauge.value) = static_cast<double>(value);
  }

  void add_if_known(std::string_view name, std::string_view help, const Labels& labels,
                    const v1::Vital& vital, double scale = 1) {
    if (vital.has_value()) add(name, help, labels, scale * vital.value());
  }

  std::vector<prometheus::MetricFamily> take() && {
    std::vector<prometheus::MetricFamily> all;
    all.reserve(families_.size());
    for (auto& [name, family] : families_) all.push_back(std::move(family));
    return all;
  }

 private:
  std::map<std::string, prometheus::MetricFamily> families_;
};

Labels bed_labels(const std::string& bed_id, v1::Provenance provenance) {
  if (bed_id.empty()) return {};
  return {{"bed", bed_id}, {"provenance", enum_word(provenance)}};
}

void add_validity(Families& out, const Labels& labels, const v1::Vital& vital) {
  out.add("vitals_confidence_ratio", "Confidence in a vital, or 0 while there is none.", labels,
          vital.confidence());
  out.add("vitals_status_info", "Says ok, or why a vital is missing.",
          labels + Labels{{"status", enum_word(vital.status())}}, 1);
}

void add_people(Families& out, const Labels& labels, const v1::BedVitals& bed) {
  out.add("vitals_bed_phase_info", "Says who is at the bed, such as in_bed or attended.",
          labels + Labels{{"phase", enum_word(bed.phase())}}, 1);
  if (bed.has_others_in_view()) {
    out.add("vitals_bed_others_in_view", "People other than the patient. Absent while not counted.",
            labels, bed.others_in_view());
  }
  out.add("vitals_breathing_masked", "1 while no breath can be told to be the patient's.", labels,
          bed.breathing().masked());
  out.add("vitals_breathing_paradoxical", "1 while chest and belly move against each other.",
          labels, bed.breathing().paradoxical());
}

void add_bed(Families& out, const v1::BedVitals& bed) {
  const Labels labels = bed_labels(bed.bed_id(), bed.provenance());
  for (const VitalDefinition& row : vital_table) {
    const v1::Vital& vital = vital_in(bed, row);
    out.add_if_known(
        "vitals_" + row.field(),
        fmt::format("{} ({}). Absent while unknown.", row.labels.title, row.unit.words), labels,
        vital);
    if (is_shown_for(bed, row)) {
      add_validity(out, labels + Labels{{"vital", std::string(row.name)}}, vital);
    }
  }
  out.add_if_known("vitals_motion_ratio", "From 0 at rest to 1. Absent while unknown.", labels,
                   bed.motion_level());
  if (bed.has_irregular_pulse()) {
    out.add("vitals_pulse_irregular", "1 while the beats come unevenly. Absent while unknown.",
            labels, bed.irregular_pulse());
  }

  const bool known = bed.occupancy() != v1::OCCUPANCY_UNKNOWN;
  out.add("vitals_bed_occupancy_known", "1 while the bed is known to be occupied or vacant.",
          labels, known);
  if (known) {
    out.add("vitals_bed_occupied", "1 if occupied, 0 if vacant. Absent while unknown.", labels,
            bed.occupancy() == v1::OCCUPANCY_OCCUPIED);
  }
  add_people(out, labels, bed);
  out.add("vitals_bed_standby", "1 while an operator has stopped the bed's alerts for a time.",
          labels, bed.has_standby());
  if (bed.breathing().has_apnea() || bed.occupancy() == v1::OCCUPANCY_VACANT) {
    out.add("vitals_apnea_duration_seconds",
            "Time since the last breath during an apnea, otherwise 0. Absent while unknown.",
            labels, bed.breathing().apnea() ? bed.breathing().pause_s() : 0);
  }
  out.add("vitals_apnea_events_total", "Pauses in breathing of 10 s or more.", labels,
          bed.apnea_events_total());
  out.add("vitals_apnea_events_per_hour", "Apneas that began in the last 60 minutes.", labels,
          bed.apnea_events_per_hour());
}

void add_sensor(Families& out, const v1::Sensor& sensor) {
  const Labels labels =
      bed_labels(sensor.config().bed(), sensor.provenance()) + Labels{{"sensor", sensor.id()}};
  const v1::SensorCounters& counters = sensor.counters();
  out.add("vitals_sensor_info", "The sensor's kind.",
          labels + Labels{{"kind", enum_word(sensor.kind())}}, 1);
  out.add("vitals_sensor_up", "1 while readings are coming.", labels,
          sensor.state() == v1::SENSOR_STATE_ONLINE);
  out.add("vitals_sensor_frames_total", "Frames received.", labels, counters.frames());
  out.add("vitals_sensor_frames_lost_total", "Frames lost on the way.", labels,
          counters.frames_lost());
  out.add("vitals_sensor_outages_total", "Times that it went offline.", labels, counters.outages());
  out.add_if_known("vitals_sensor_distance_meters", "To the chest. Absent while unknown.", labels,
                   sensor.vitals().distance_m());
  const v1::Pulse& pulse = sensor.vitals().pulse();
  out.add_if_known("vitals_sensor_rmssd_seconds", "RMSSD of the last minute's beats.", labels,
                   pulse.rmssd_ms(), 1e-3);
  out.add_if_known("vitals_sensor_sdnn_seconds", "SDNN of the last minute's beats.", labels,
                   pulse.sdnn_ms(), 1e-3);
  out.add_if_known("vitals_sensor_pulse_quality_ratio", "How alike the last beats were.", labels,
                   pulse.signal_quality());
  if (const v1::Presence& presence = sensor.vitals().presence(); presence.has_score_db()) {
    out.add("vitals_sensor_presence_score_db", "Signs of life.", labels, presence.score_db());
    out.add("vitals_sensor_presence_threshold_db", "The score that occupies a vacant bed.", labels,
            presence.threshold_db());
  }
  for (const v1::StageTiming& timing : counters.stages()) {
    const Labels stage = labels + Labels{{"stage", timing.stage()}};
    out.add("vitals_stage_seconds_total", "Time spent in a stage of the graph.", stage,
            to_seconds(Span(TimeUtil::DurationToNanoseconds(timing.duration()))));
    out.add("vitals_stage_calls_total", "Times that a stage was run.", stage, timing.calls());
  }
}

void add_alerts(Families& out, const DaemonStatus& status) {
  struct Level {
    v1::Provenance provenance{};
    bool open = false;
    bool sounding = false;
    v1::AlertPriority priority{};
  };
  std::map<std::pair<std::string, v1::AlertType>, Level> levels;
  for (const AlertDefinition& row : alert_table()) {
    const v1::AlertType type = alert_type_of(row);
    if (row.scope == AlertScope::daemon) {
      levels[{"", type}] = {};
    } else {
      for (const auto& bed : status.beds) levels[{bed.bed_id(), type}] = {bed.provenance()};
    }
  }
  for (const v1::Alert& alert : status.open_alerts) {
    Level& level = levels[{alert.bed_id(), alert.type()}];
    level.provenance = std::max(level.provenance, alert.provenance());
    level.open = true;
    // Of several, such as one for each sensor, a silenced one must not lend its priority to
    // another.
    const bool sounds = !alert.has_acknowledgement() && !alert.has_pause();
    std::tie(level.sounding, level.priority) =
        std::max(std::pair(level.sounding, level.priority), std::pair(sounds, alert.priority()));
  }
  for (const auto& [key, level] : levels) {
    const Labels labels =
        bed_labels(key.first, level.provenance) + Labels{{"type", enum_word(key.second)}};
    out.add("vitals_alert_active", "1 from when an alert is raised until it is cleared.", labels,
            level.open);
    out.add("vitals_alert_silenced", "1 while an open alert is acknowledged or paused.", labels,
            level.open && !level.sounding);
    out.add("vitals_alert_priority", "1 for low, 2 for medium, 3 for high, or 0 with none open.",
            labels, static_cast<int>(level.priority));
  }
}

void add_sink(Families& out, const std::string& name, const SinkHealth& health) {
  const Labels labels{{"sink", name}};
  if (health.is_connected) {
    out.add("vitals_sink_connected", "1 while a sink's receiver or device is answering.", labels,
            *health.is_connected);
  }
  if (health.is_connected && name == "mqtt") {
    out.add("vitals_mqtt_connected", "1 while the server that 'mqtt' names is answering.", {},
            *health.is_connected);
  }
  if (!health.backlog) return;
  out.add("vitals_sink_waiting_messages", "Messages that a sink has yet to deliver.", labels,
          health.backlog->waiting);
  out.add("vitals_sink_set_aside_messages_total", "Messages that a sink's receiver has rejected.",
          labels, health.backlog->set_aside);
  out.add("vitals_sink_dropped_messages_total", "Reports of vitals lost to a sink's full queue.",
          labels, health.backlog->dropped);
}

}  // namespace

std::vector<prometheus::MetricFamily> metric_families(const DaemonStatus& status) {
  Families out;
  for (const v1::BedVitals& bed : status.beds) add_bed(out, bed);
  for (const v1::Sensor& sensor : status.sensors) add_sensor(out, sensor);
  add_alerts(out, status);
  out.add("vitals_build_info", "The daemon's version.", {{"version", status.daemon.version()}}, 1);
  out.add("vitals_start_timestamp_seconds", "When the daemon started.", {},
          status.daemon.start_time().seconds());
  for (const auto& [stream, count] : {std::pair("vitals", status.vitals_subscribers),
                                      std::pair("alerts", status.alert_subscribers)}) {
    out.add("vitals_subscribers", "Open gRPC streams. A sink such as MQTT counts as one of alerts.",
            {{"stream", stream}}, count);
  }
  out.add("vitals_updates_dropped_total", "Vitals updates dropped for slow subscribers.", {},
          status.dropped_updates);
  for (const auto& [allowance, calls] : status.limited_calls) {
    for (const auto& [outcome, count] :
         {std::pair("slowed", calls.slowed), std::pair("refused", calls.refused)}) {
      out.add("vitals_calls_limited_total",
              "API calls that were slowed or refused because their client asked too much.",
              {{"allowance", allowance}, {"outcome", outcome}}, count);
    }
  }
  out.add("vitals_lag_seconds", "How long work last waited on its way to the monitor.", {},
          to_seconds(status.lag));
  out.add("vitals_sensors_shed", "Sensors that rest because the machine is overloaded.", {},
          status.sensors_shed);
  for (const auto& [setting, expiry] : status.certificate_expiries) {
    out.add("vitals_certificate_expiry_timestamp_seconds",
            "When the certificate that a setting names expires.", {{"setting", setting}},
            unix_seconds(expiry));
  }
  for (const auto& [name, health] : status.sinks) add_sink(out, name, health);
  return std::move(out).take();
}

}  // namespace vitals
