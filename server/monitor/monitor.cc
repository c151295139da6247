#include "server/monitor/monitor.h"

#include <set>

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/enum_word.h"

namespace vitals {
namespace {

constexpr size_t longest_problem = 400;

void log(const v1::AlertEvent& event) {
  const v1::Alert& alert = event.alert();
  const bool raised = event.change() == v1::ALERT_CHANGE_RAISED;
  std::string more;
  if (raised) more = ": " + alert.detail();
  if (event.change() == v1::ALERT_CHANGE_PAUSED) more = " by " + alert.pause().actor();
  if (event.change() == v1::ALERT_CHANGE_ACKNOWLEDGED) {
    more = " by " + alert.acknowledgement().actor();
  }
  const std::string place = alert.bed_id().empty() ? ""
                                                   : fmt::format(", bed {}, {}", alert.bed_id(),
                                                                 enum_word(alert.provenance()));
  spdlog::log(raised ? spdlog::level::warn : spdlog::level::info, "alert {} ({}{}) is {}{}",
              alert.id(), enum_word(alert.type()), place, enum_word(event.change()), more);
}

}  // namespace

Monitor::Monitor(const Plan& plan, StoredState stored, const std::string& boot_id, Links links,
                 Moment now)
    : links_(std::move(links)),
      journal_(links_.write, stored.problem, now),
      vitals_feed_(boot_id, links_.later),
      alert_feed_({boot_id, stored.counters.last_sequence, stored.open_alerts,
                   std::move(stored.last_sequence_by_boot)},
                  links_.fetch_events),
      alert_book_(stored.open_alerts, stored.counters, now,
                  [this](const v1::AlertEvent& event, Moment when) { record(event, when); }),
      unwatched_(stored.beds.begin(), stored.beds.end()),
      state_was_lost_(stored.lost) {
  reconfigure(plan, {}, now);
}

void Monitor::reconfigure(const Plan& plan, const std::set<std::string>& blank, Moment now) {
  for (const auto& [id, monitor] : beds_) {
    if (!plan.beds.contains(id)) unwatched_[id] = monitor.state(now);
  }
  std::erase_if(beds_, [&](const auto& old) { return !plan.beds.contains(old.first); });
  sensors_.clear();
  std::set<std::string> to_remind = blank;
  for (const auto& [id, bed_plan] : plan.beds) {
    if (beds_.contains(id)) {
      for (const auto& sensor : beds_.at(id).reconfigure(bed_plan, now)) to_remind.insert(sensor);
    } else {
      BedState& saved = unwatched_[id];
      saved.forgotten |= state_was_lost_;
      beds_.try_emplace(id, bed_plan, std::move(saved),
                        BedMonitor::Outputs{vitals_feed_, alert_book_, journal_}, now);
    }
    for (const auto& [sensor_id, monitor] : beds_.at(id).sensors()) sensors_[sensor_id] = &monitor;
  }
  for (const std::string& id : to_remind) remind(id);
  end_orphaned_alerts(now);
}

void Monitor::on_event(const SensorEvent& event, Moment now) {
  const auto sensor = sensors_.find(event.sensor_id);
  if (sensor == sensors_.end()) return;
  beds_.at(sensor->second->resource().config().bed()).on_event(event, now);
  journal_.advance(now);
}

void Monitor::on_written(const std::string& problem, Moment now) {
  journal_.on_written(problem);
  settle(now);
}

void Monitor::tick(Moment now) {
  for (auto& [id, monitor] : beds_) monitor.tick(now);
  alert_book_.tick(now);
  settle(now);
}

void Monitor::acknowledge(const v1::AcknowledgeAlertRequest& request, Moment now,
                          Done<v1::Alert> done) {
  const v1::Alert alert = alert_book_.acknowledge(request.id(), request.actor(), now);
  flush(now, [alert, done = std::move(done)] { done(alert); });
}

void Monitor::pause(const v1::PauseAlertRequest& request, Moment now, Done<v1::Alert> done) {
  std::optional<double> duration_s;
  if (request.has_duration()) {
    duration_s =
        static_cast<double>(request.duration().seconds()) + request.duration().nanos() / 1e9;
  }
  const v1::Alert alert = alert_book_.pause(request.id(), request.actor(), duration_s, now);
  flush(now, [alert, done = std::move(done)] { done(alert); });
}

void Monitor::declare_empty(const v1::DeclareBedEmptyRequest& request, Moment now,
                            Done<v1::Bed> done) {
  BedMonitor& emptied = beds_.at(bed(request.id(), "id").resource().id());
  emptied.declare_empty(request.actor(), now);
  for (const auto& [id, monitor] : emptied.sensors()) remind(id);
  flush(now, [resource = emptied.resource(), done = std::move(done)] { done(resource); });
}

void Monitor::flush(Moment now, std::function<void()> done) {
  journal_.once_stored(now, std::move(done));
  journal_.advance(now);
}

const BedMonitor& Monitor::bed(const std::string& id, const std::string& field) const {
  return find_by_id(beds_, "bed", id, field);
}

const SensorMonitor& Monitor::sensor(const std::string& id, const std::string& field) const {
  return *find_by_id(sensors_, "sensor", id, field);
}

std::shared_ptr<Subscription> Monitor::subscribe(const v1::StreamVitalsRequest& request,
                                                 Outlet& outlet) {
  using Ids = std::set<std::string, CountingOrder>;
  v1::StreamVitalsResponse snapshot;
  for (const std::string& id : Ids(request.bed_ids().begin(), request.bed_ids().end())) {
    *snapshot.add_beds() = bed(id, "bed_ids").resource().vitals();
  }
  for (const std::string& id : Ids(request.sensor_ids().begin(), request.sensor_ids().end())) {
    *snapshot.add_sensors() = sensor(id, "sensor_ids").resource().vitals();
  }
  if (request.bed_ids().empty() && request.sensor_ids().empty()) {
    for (const auto& [id, monitor] : beds_) *snapshot.add_beds() = monitor.resource().vitals();
  }
  return vitals_feed_.subscribe(request, std::move(snapshot), outlet);
}

std::shared_ptr<Subscription> Monitor::subscribe(const v1::StreamAlertsRequest& request,
                                                 Outlet& outlet) {
  return alert_feed_.subscribe(request, outlet);
}

void Monitor::remind(const std::string& sensor_id) {
  BedMonitor& its_bed = beds_.at(sensors_.at(sensor_id)->resource().config().bed());
  its_bed.await_recall(sensor_id);
  links_.recall(sensor_id, its_bed.memory_of(sensor_id));
}

void Monitor::record(const v1::AlertEvent& event, Moment now) {
  if (event.change() == v1::ALERT_CHANGE_RAISED) links_.on_raised(event.alert());
  journal_.pending().events.push_back(event);
  journal_.once_stored(now, [this, event] {
    log(event);
    alert_feed_.announce(event);
  });
}

// Nothing is left to judge the alerts of a bed or sensor that is no longer configured. One that
// latches still waits for its acknowledgement.
void Monitor::end_orphaned_alerts(Moment now) {
  for (const AlertSubject& subject : alert_book_.subjects()) {
    if (subject.bed_id.empty()) continue;
    const auto found = beds_.find(subject.bed_id);
    if (found == beds_.end() ||
        (!subject.sensor_id.empty() && !found->second.sensors().contains(subject.sensor_id))) {
      alert_book_.judge(subject, {false}, {}, now);
    }
  }
}

void Monitor::settle(Moment now) {
  const std::string problem = printable(journal_.problem(now), longest_problem);
  // Being able to read the disk at start does not show that it can be written again.
  if (!problem.empty() || journal_.has_written()) {
    alert_book_.judge({.type = v1::ALERT_TYPE_STORAGE_FAILURE}, {!problem.empty(), problem}, {},
                      now);
  }
  journal_.advance(now);
  alert_feed_.note_stored(journal_.last_stored_sequence());
}

}  // namespace vitals
