#include "pipeline/beds/bed.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "pipeline/beds/alert_table.h"
#include "pipeline/beds/patient.h"
#include "pipeline/beds/timing.h"

namespace vitals {
namespace {

// A change in these cannot wait for the next second.
auto essentials(const BedView& view) {
  return std::tuple(view.occupancy, view.last_known_occupancy, view.breathing.apnea == true);
}

}  // namespace

Bed::Bed(BedState state, AlertIds& ids, Moment now)
    : state_(std::move(state)), ids_(&ids), last_told_(now.steady), published_(view()) {
  state_.clock.wall = now.wall;
}

Bed::Bed(BedSnapshot snapshot, AlertIds& ids, Moment now)
    : Bed(std::move(snapshot.state), ids, now) {
  rules_ = std::move(snapshot.rules);
}

void Bed::watch(const BedSettings& settings, Moment now) {
  advance(now);
  const bool is_start = !rules_;
  const bool has_other_rules = std::exchange(rules_, settings.rules) != settings.rules;
  const SensorStates before = state_.sensors;
  std::map<std::string, SensorKind> kinds;
  for (const auto& [id, sensor] : settings.sensors) kinds[id] = sensor.kind;
  const bool has_other_sensors =
      !std::ranges::equal(kinds, before, [](const auto& wanted, const auto& old) {
        return wanted.first == old.first && wanted.second == old.second.known.kind;
      });
  if (is_start || has_other_sensors) patient::set_sensors(state_, kinds);

  for (auto& [id, sensor] : state_.sensors) {
    const Provenance stated = settings.sensors.at(id).provenance;
    if (stated != Provenance::device) sensor.provenance = stated;
    if (is_start && sensor.link == SensorLink::starting) sensor.heard_at = state_.clock.real;
    const auto old = before.find(id);
    const bool keeps_running =
        !is_start && old != before.end() && old->second.known.kind == sensor.known.kind;
    if (keeps_running && old->second.known != sensor.known) events_.emplace_back(MemoryChange{id});
  }
  if (has_other_sensors || has_other_rules) {
    ++command_count_;
    decide(is_start || has_other_sensors);
  }
  end_unjudged_alerts();
}

void Bed::stop_watching(Moment now) {
  advance(now);
  rules_.reset();
  state_.restart_sensors();
  state_.exited = false;  // it would be old news when the bed is watched again
  end_unjudged_alerts();
}

void Bed::on_connected(const std::string& sensor_id, Provenance provenance) {
  SensorState& sensor = state_.sensors.at(sensor_id);
  sensor.provenance = provenance;
  if (!sensor.problem.empty()) sensor.problem = "connected, but no reading has come yet";
}

bool Bed::on_reading(const std::string& sensor_id, const Reading& reading, Moment made,
                     Moment now) {
  if (now - made > reading_deadline) return false;
  advance(now);
  SensorState& sensor = state_.sensors.at(sensor_id);
  const bool follows_on = sensor.is_online() && reading.time > sensor.latest.time;
  sensor.link = SensorLink::online;
  sensor.problem.clear();
  sensor.heard_at = state_.clock.real - (now - made);
  const bool leads = &sensor == lead_sensor();
  if (leads && follows_on) {
    state_.clock.advance_data(reading.time - sensor.latest.time);
  } else if (leads) {
    state_.clock.let_data_catch_up();
  }
  patient::observe(state_, sensor, reading);
  decide(leads, reading.time);
  return true;
}

void Bed::on_failed(const std::string& sensor_id, const std::string& problem, Moment now) {
  advance(now);
  SensorState& sensor = state_.sensors.at(sensor_id);
  const bool was_online = sensor.is_online();
  if (&sensor == lead_sensor()) state_.clock.let_data_catch_up();
  sensor.link = SensorLink::offline;
  sensor.problem = problem;
  sensor.latest = {};
  events_.emplace_back(SensorFailure{sensor_id, problem});
  patient::follow_apnea(state_);
  decide(was_online);
}

void Bed::tick(Moment now) {
  advance(now);
  AlertTracker alerts = tracker();
  alerts.resume_due();
  collect(alerts);
  if (!rules_) return;
  for (const auto& [id, sensor] : state_.sensors) {
    const Span deadline = sensor.is_online() ? Span(reading_deadline) : first_reading_deadline;
    if (sensor.link != SensorLink::offline && state_.clock.real - sensor.heard_at > deadline) {
      on_failed(id, "no usable frames are coming; check its cable and its power", now);
    }
  }
  const Span quiet = state_.clock.real - state_.updated_at;
  if (lead_sensor() == nullptr ? quiet >= idle_update_period
                               : state_.has_news && quiet >= lead_sensor_deadline) {
    decide(true);
  }
}

Alert Bed::acknowledge(uint64_t alert_id, const std::string& actor, Moment now) {
  advance(now);
  AlertTracker alerts = tracker();
  Alert alert = alerts.acknowledge(alert_id, actor);
  ++command_count_;
  collect(alerts);
  return alert;
}

Alert Bed::pause(uint64_t alert_id, const std::string& actor, std::optional<double> duration_s,
                 Moment now) {
  advance(now);
  AlertTracker alerts = tracker();
  Alert alert = alerts.pause(alert_id, actor, duration_s);
  ++command_count_;
  collect(alerts);
  return alert;
}

void Bed::declare_empty(const std::string& actor, Moment now) {
  advance(now);
  AlertTracker alerts = tracker();
  alerts.dismiss(actor);
  ++command_count_;
  collect(alerts);
  patient::declare_gone(state_);
  decide(true);
  for (const auto& [id, sensor] : state_.sensors) events_.emplace_back(MemoryChange{id});
}

void Bed::report(const AlertSubject& subject, const Finding& finding, Moment now) {
  advance(now);
  AlertTracker alerts = tracker();
  alerts.judge(subject, finding, definition_of(subject).rule.delay_s, std::nullopt);
  collect(alerts);
}

BedEvents Bed::take_events() { return std::exchange(events_, {}); }

void Bed::advance(Moment now) {
  state_.clock.real += now.steady - std::exchange(last_told_, now.steady);
  state_.clock.wall = now.wall;
  if (lead_sensor() == nullptr) state_.clock.let_data_catch_up();
}

// The first that is online. Its frames are the bed's data time, and each of its readings brings an
// update, so there is one a second with no waiting.
const SensorState* Bed::lead_sensor() const {
  for (const auto& [id, sensor] : state_.sensors) {
    if (sensor.is_online()) return &sensor;
  }
  return nullptr;
}

void Bed::decide(bool publish_anyway, std::optional<FrameTime> sensor_time) {
  if (!rules_) return;
  const BedView now = view();
  AlertTracker alerts = tracker();
  judge(now, alerts);
  collect(alerts, sensor_time);

  const bool is_urgent = essentials(now) != essentials(published_);
  state_.has_news = !is_urgent && !publish_anyway;
  if (state_.has_news) return;
  events_.emplace_back(
      BedUpdate{now, now.apnea_events_total - published_.apnea_events_total, is_urgent});
  published_ = now;
  state_.updated_at = state_.clock.real;
}

void Bed::judge(const BedView& view, AlertTracker& tracker) const {
  for (const AlertDefinition& row : alert_table()) {
    if (row.scope == AlertScope::daemon) continue;
    const AlertRule& rule = rules_->at(std::string(row.rule.key));
    const auto look = [&](const AlertSubject& subject, const SensorState* sensor) {
      const Finding finding =
          rule.enabled
              ? row.condition({view, rule, tracker.is_active(subject), row.rule.vital, sensor})
              : Finding::absent();
      tracker.judge(subject, finding, row.times_itself ? 0 : rule.delay_s,
                    sensor != nullptr ? sensor->provenance : view.provenance);
    };
    if (row.scope == AlertScope::bed) {
      look({row.type}, nullptr);
    } else {
      for (const auto& [id, sensor] : state_.sensors) look({row.type, id}, &sensor);
    }
  }
}

// Nothing is left to judge the conditions of a bed that is not watched, or of a sensor that is
// gone.
void Bed::end_unjudged_alerts() {
  std::vector<AlertSubject> unjudged;
  for (const auto& [subject, track] : state_.alerts) {
    const bool sensor_is_gone =
        !subject.sensor_id.empty() && !state_.sensors.contains(subject.sensor_id);
    if (!rules_ || sensor_is_gone) unjudged.push_back(subject);
  }
  AlertTracker alerts = tracker();
  for (const AlertSubject& subject : unjudged) alerts.judge(subject, Finding::absent(), 0, {});
  collect(alerts);
}

void Bed::collect(AlertTracker& tracker, std::optional<FrameTime> sensor_time) {
  for (AlertEvent& event : tracker.take_events()) {
    event.sensor_time = sensor_time;
    events_.emplace_back(std::move(event));
  }
}

}  // namespace vitals
