#include "server/monitor/monitor.h"

#include <set>

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/enum_word.h"

namespace vitals {
namespace {

constexpr auto daemon_itself = "";

void log_alert_event(const v1::AlertEvent& event) {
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

std::vector<v1::Alert> open_alerts_in(const StoredState& stored) {
  std::vector<v1::Alert> open;
  for (const auto& [id, bed] : stored.beds) {
    for (const Alert& alert : bed.open_alerts()) open.push_back(to_message(alert, id));
  }
  return open;
}

MovedSensors moved_sensors(const std::map<std::string, Bed>& beds, const Plan& plan) {
  const auto planned = plan.sensors();
  MovedSensors moved;
  for (const auto& [bed_id, bed] : beds) {
    for (const auto& [id, sensor] : bed.state().sensors) {
      const auto next = planned.find(id);
      if (next != planned.end() && next->second->config.bed() != bed_id) moved[id] = sensor.known;
    }
  }
  return moved;
}

template <class Request>
SeenAlert alert_seen_in(const Request& request) {
  return {request.id(),
          request.has_occurrence() ? std::optional(request.occurrence()) : std::nullopt};
}

}  // namespace

Monitor::Monitor(const Plan& plan, StoredState stored, const std::string& boot_id, Links links,
                 Moment now)
    : links_(std::move(links)),
      writes_(links_.write, stored.problem, now),
      vitals_feed_(boot_id, links_.later),
      alert_feed_({boot_id, stored.counters.last_sequence, open_alerts_in(stored),
                   stored.last_sequence_by_boot},
                  links_.fetch_events),
      last_sequence_(stored.counters.last_sequence),
      alert_ids_{stored.counters.last_id},
      state_was_lost_(stored.lost) {
  for (auto& [id, state] : stored.beds) {
    state.resume_at(now.wall);
    all_beds_.try_emplace(id, std::move(state), alert_ids_, now);
  }
  reconfigure(plan, {}, now);
}

void Monitor::reconfigure(const Plan& plan, const std::set<std::string>& blank, Moment now) {
  const MovedSensors moved = moved_sensors(all_beds_, plan);
  std::set<std::string> moved_ids;
  for (const auto& [id, memory] : moved) moved_ids.insert(id);
  std::erase_if(beds_, [&](const auto& old) { return !plan.beds.contains(old.first); });
  // A new bed may be one of these under another name, even if its sensors are renamed too.
  bool someone_is_unwatched = false;
  for (auto& [id, each] : all_beds_) {
    if (id == daemon_itself || plan.beds.contains(id)) continue;
    each.stop_watching(now, moved_ids);
    someone_is_unwatched |= is_active(each.state().alerts, {"bed_unwatched"});
  }
  sensors_.clear();
  for (const auto& [id, bed_plan] : plan.beds) {
    if (someone_is_unwatched)
      all_beds_.try_emplace(id, BedState{.forgotten = true}, alert_ids_, now);
    const bool keeps_past = static_cast<bool>(links_.keep_evidence);
    BedMonitor& watched =
        beds_.try_emplace(id, bed_named(id, now), vitals_feed_, keeps_past).first->second;
    watched.configure(bed_plan, moved, now);
    for (const auto& [sensor_id, monitor] : watched.sensors()) sensors_[sensor_id] = &monitor;
  }
  for (auto& [id, each] : all_beds_) {
    writes_.pending().beds[id] = each.state();
    carry_out(id, now);
  }
  writes_.once_stored(now);
  for (const std::string& id : blank) remind(id);
}

void Monitor::on_event(const SensorEvent& event, Moment now) {
  const auto sensor = sensors_.find(event.sensor_id);
  if (sensor == sensors_.end()) return;
  const std::string& bed_id = sensor->second->resource().config().bed();
  beds_.at(bed_id).on_event(event, now);
  carry_out(bed_id, now);
  writes_.advance(now);
}

void Monitor::on_written(const std::string& problem, Moment now) {
  writes_.on_written(problem);
  settle(now);
}

void Monitor::tick(Moment now) {
  for (auto& [id, each] : all_beds_) {
    each.tick(now);
    carry_out(id, now);
  }
  for (auto& [id, monitor] : beds_) monitor.tick(now);
  settle(now);
}

void Monitor::report(const std::string& type, Finding finding, Moment now) {
  constexpr size_t longest_detail = 400;
  finding.detail = printable(finding.detail, longest_detail);
  bed_named(daemon_itself, now).report({type}, finding, now);
  carry_out(daemon_itself, now);
}

void Monitor::acknowledge(const v1::AcknowledgeAlertRequest& request, Moment now,
                          Done<v1::Alert> done) {
  check_name(request.actor(), "actor");
  const std::string& bed_id = owner_of_alert(request.id());
  const Alert alert =
      all_beds_.at(bed_id).acknowledge(alert_seen_in(request), request.actor(), now);
  carry_out(bed_id, now);
  flush(now, std::bind_front(std::move(done), to_message(alert, bed_id)));
}

void Monitor::pause(const v1::PauseAlertRequest& request, Moment now, Done<v1::Alert> done) {
  check_name(request.actor(), "actor");
  std::optional<double> duration_s;
  if (request.has_duration()) {
    duration_s =
        static_cast<double>(request.duration().seconds()) + request.duration().nanos() / 1e9;
  }
  checked_pause(
      duration_s);  // a wrong request is refused as such, whether or not the alert is open
  const std::string& bed_id = owner_of_alert(request.id());
  const Alert alert =
      all_beds_.at(bed_id).pause(alert_seen_in(request), request.actor(), duration_s, now);
  carry_out(bed_id, now);
  flush(now, std::bind_front(std::move(done), to_message(alert, bed_id)));
}

void Monitor::declare_empty(const v1::DeclareBedEmptyRequest& request, Moment now,
                            Done<v1::Bed> done) {
  const v1::Bed& resource = bed(request.id(), "id").resource();
  check_name(request.actor(), "actor");
  spdlog::info("bed {} is declared empty by {}", resource.id(), request.actor());
  all_beds_.at(resource.id()).declare_empty(request.actor(), now);
  carry_out(resource.id(), now);
  flush(now, std::bind_front(std::move(done), resource));
}

void Monitor::flush(Moment now, std::function<void()> done) {
  writes_.once_stored(now, std::move(done));
  writes_.advance(now);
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

Bed& Monitor::bed_named(const std::string& id, Moment now) {
  return all_beds_.try_emplace(id, BedState{.forgotten = state_was_lost_}, alert_ids_, now)
      .first->second;
}

const std::string& Monitor::owner_of_alert(uint64_t id) const {
  for (const auto& [bed_id, each] : all_beds_) {
    if (std::ranges::count(each.state().open_alerts(), id, &Alert::id) > 0) return bed_id;
  }
  refuse_closed_alert(id, alert_ids_);
}

// The state goes into the same transaction as the events that led to it.
void Monitor::carry_out(const std::string& bed_id, Moment now) {
  Bed& decider = all_beds_.at(bed_id);
  const BedEvents events = decider.take_events();
  if (!events.empty()) writes_.pending().beds[bed_id] = decider.state();
  for (const BedEvent& event : events) {
    if (const auto* change = std::get_if<AlertEvent>(&event)) {
      record(bed_id, *change, now);
    } else if (const auto* refresh = std::get_if<AlertRefresh>(&event)) {
      alert_feed_.refresh(to_message(refresh->alert, bed_id));
    } else if (const auto* update = std::get_if<BedUpdate>(&event)) {
      beds_.at(bed_id).show(*update, now);
      writes_.pending().add_trend(bed_id, unix_seconds(now.wall), TrendRow::of(*update));
      if (update->is_urgent) writes_.once_stored(now);
    } else if (const auto* failure = std::get_if<SensorFailure>(&event)) {
      beds_.at(bed_id).show(*failure, now);
    } else {
      remind(std::get<MemoryChange>(event).sensor_id);
    }
  }
}

void Monitor::remind(const std::string& sensor_id) {
  BedMonitor& its_bed = beds_.at(sensors_.at(sensor_id)->resource().config().bed());
  its_bed.await_recall(sensor_id);
  links_.recall(sensor_id, its_bed.memory_of(sensor_id));
}

void Monitor::record(const std::string& bed_id, const AlertEvent& event, Moment now) {
  v1::AlertEvent message = to_message(event, bed_id);
  message.set_sequence(++last_sequence_);
  if (links_.keep_evidence && event.change == AlertChange::raised &&
      message.alert().category() == v1::ALERT_CATEGORY_PHYSIOLOGICAL) {
    for (const auto& [id, monitor] : beds_.at(bed_id).sensors()) {
      links_.keep_evidence(message.alert(), id, monitor.bed_past().until_now(all_beds_.at(bed_id)));
    }
  }
  writes_.pending().events.push_back(message);
  writes_.once_stored(now, [this, message] {
    log_alert_event(message);
    alert_feed_.announce(message);
  });
}

void Monitor::settle(Moment now) {
  const std::string problem = writes_.problem(now);
  // Being able to read the disk at start does not show that it can be written again.
  if (!problem.empty() || writes_.has_written()) {
    report("storage_failure", problem.empty() ? Finding::absent() : Finding::holds(problem), now);
  }
  writes_.advance(now);
  alert_feed_.note_stored(writes_.last_stored_sequence());
}

}  // namespace vitals
