#include "server/monitor/monitor.h"

#include <set>

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "sensors/printable.h"
#include "sensors/schema/enum_word.h"

namespace vitals {
namespace {

constexpr size_t longest_problem = 400;

template <class Value>
const Value& find(const ById<Value>& all, std::string_view what, const std::string& id,
                  const std::string& field) {
  check_id(id, field);
  if (const auto found = all.find(id); found != all.end()) return found->second;
  const auto known = names_of(all, [](const auto& entry) { return entry.first; });
  throw Error(Error::Kind::not_found, printable(unknown_name(what, id, known), longest_problem),
              field);
}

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
      vitals_feed_(boot_id),
      alert_feed_({boot_id, stored.counters.last_sequence, stored.open_alerts,
                   std::move(stored.last_sequence_by_boot)},
                  links_.fetch_events),
      alert_book_(stored.open_alerts, stored.counters, now,
                  [this](const v1::AlertEvent& event, Moment when) { record(event, when); }) {
  const BedMonitor::Outputs outputs{vitals_feed_, alert_book_, journal_};
  for (const auto& [id, bed_plan] : plan.beds) {
    BedState& saved = stored.beds[id];
    saved.forgotten |= stored.lost;
    const BedMonitor& added =
        beds_.try_emplace(id, bed_plan, std::move(saved), outputs, now).first->second;
    for (const auto& [sensor_id, monitor] : added.sensors()) sensors_[sensor_id] = &monitor;
  }
  end_orphaned_alerts(now);
}

void Monitor::on_event(const SensorEvent& event, Moment now) {
  beds_.at(sensors_.at(event.sensor_id)->resource().config().bed()).on_event(event, now);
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
  for (const auto& [id, monitor] : emptied.sensors()) links_.recall(id, emptied.memory_of(id));
  flush(now, [resource = emptied.resource(), done = std::move(done)] { done(resource); });
}

void Monitor::flush(Moment now, std::function<void()> done) {
  journal_.once_stored(now, std::move(done));
  journal_.advance(now);
}

const BedMonitor& Monitor::bed(const std::string& id, const std::string& field) const {
  return find(beds_, "bed", id, field);
}

const SensorMonitor& Monitor::sensor(const std::string& id, const std::string& field) const {
  return *find(sensors_, "sensor", id, field);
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

void Monitor::record(const v1::AlertEvent& event, Moment now) {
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
