#include "server/monitor/monitor.h"

#include <algorithm>
#include <set>

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/care_schema.h"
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

// An alert's own events are logged as such. The reason for a standby may name a patient.
void log_action(const v1::Action& action) {
  if (action.alert_id() != 0 && action.kind() != v1::ACTION_KIND_TEST_ALARM_RAISED) return;
  std::string what = enum_word(action.kind());
  std::ranges::replace(what, '_', ' ');
  spdlog::info("{}: {}{}{}", action.bed_id().empty() ? "daemon" : "bed " + action.bed_id(), what,
               action.actor().empty() ? "" : " by " + action.actor(),
               action.detail().empty() ? "" : ": " + action.detail());
}

}  // namespace

Monitor::Monitor(const Plan& plan, StoredState stored, const std::string& boot_id, Links links,
                 Moment now)
    : links_(std::move(links)),
      boot_id_(boot_id),
      writes_(links_.write, links_.keep_overdue, stored.problem, now),
      vitals_feed_(boot_id, links_.later),
      alert_feed_({boot_id, stored.counters.last_sequence, open_alerts_in(stored),
                   stored.last_sequence_by_boot, stored.unwritten_events},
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
  list_beds(plan);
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
  for (auto& [id, monitor] : unwatched_beds_) monitor.tick(now);
  settle(now);
}

void Monitor::report(const std::string& type, Finding finding, Moment now) {
  constexpr size_t longest_detail = 400;
  finding.detail = printable(finding.detail, longest_detail);
  daemon_as_bed(now).report({type}, finding, now);
  carry_out(daemon_itself, now);
}

Bed& Monitor::bed_to_change(const std::string& id, const std::string& field) {
  return all_beds_.at(bed(id, field).resource().id());
}

Bed& Monitor::daemon_as_bed(Moment now) { return bed_named(daemon_itself, now); }

void Monitor::delete_bed(const std::string& id, const std::string& actor, Moment now) {
  bed_to_change(id, "id").remove_from_list(actor, now);
  listed_beds_.erase(id);
  unwatched_beds_.erase(id);
  carry_out(id, now);
}

std::string Monitor::new_id() { return fmt::format("{}-{}", boot_id_, ++ids_made_); }

void Monitor::flush(Moment now, std::function<void()> done) {
  writes_.once_stored(now, std::move(done));
  writes_.advance(now);
}

const BedMonitor& Monitor::bed(const std::string& id, const std::string& field) const {
  return *find_by_id(listed_beds_, "bed", id, field);
}

const BedMonitor* Monitor::bed_of_stay(const std::string& stay_id) const {
  for (const auto& [id, each] : listed_beds_) {
    if (each->resource().has_stay() && each->resource().stay().id() == stay_id) return each;
  }
  return nullptr;
}

StayProfiles Monitor::stay_profiles() const {
  StayProfiles profiles;
  for (const auto& [id, each] : all_beds_) {
    if (const auto& stay = each.state().care.stay) profiles[id] = stay->profile;
  }
  return profiles;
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

// A bed that has lost its last sensor stays on the list, so that it does not vanish unexplained.
void Monitor::list_beds(const Plan& plan) {
  unwatched_beds_.clear();
  listed_beds_.clear();
  for (auto& [id, each] : all_beds_) {
    if (beds_.contains(id)) {
      listed_beds_[id] = &beds_.at(id);
    } else if (each.state().is_listed) {
      BedMonitor& unwatched =
          unwatched_beds_.try_emplace(id, each, vitals_feed_, false).first->second;
      unwatched.describe_unwatched(plan.bed_without_sensors(id));
      listed_beds_[id] = &unwatched;
    }
  }
}

std::pair<const std::string&, Bed&> Monitor::owner_of_alert(uint64_t id) {
  for (auto& [bed_id, each] : all_beds_) {
    if (std::ranges::count(each.state().open_alerts(), id, &Alert::id) > 0) return {bed_id, each};
  }
  refuse_closed_alert(id, alert_ids_);
}

// The state goes into the same transaction as the events that led to it.
void Monitor::carry_out(const std::string& bed_id, Moment now) {
  Bed& decider = all_beds_.at(bed_id);
  const BedEvents events = decider.take_events();
  if (events.empty()) return;
  writes_.pending().beds[bed_id] = decider.state();
  for (ById<BedMonitor>* list : {&beds_, &unwatched_beds_}) {
    if (const auto shown = list->find(bed_id); shown != list->end()) shown->second.show_care();
  }
  for (const BedEvent& event : events) {
    if (const auto* change = std::get_if<AlertEvent>(&event)) {
      record(bed_id, *change, now);
    } else if (const auto* refresh = std::get_if<AlertRefresh>(&event)) {
      alert_feed_.refresh(to_message(refresh->alert, bed_id));
    } else if (const auto* update = std::get_if<BedUpdate>(&event)) {
      beds_.at(bed_id).show(*update);
      writes_.pending().add_trend(bed_id, unix_seconds(now.wall), TrendRow::of(*update));
      if (update->is_urgent) writes_.once_stored(now);
    } else if (const auto* failure = std::get_if<SensorFailure>(&event)) {
      beds_.at(bed_id).show(*failure, now);
    } else if (const auto* stay = std::get_if<Stay>(&event)) {
      record(to_message(*stay), now);
    } else if (const auto* action = std::get_if<Action>(&event)) {
      record(bed_id, *action, now);
    } else if (const auto* episode = std::get_if<Episode>(&event)) {
      record(bed_id, *episode);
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

void Monitor::record(const v1::Stay& stay, Moment now) {
  *writes_.pending().records.emplace_back().mutable_stay() = stay;
  writes_.once_stored(now);
}

void Monitor::record(const std::string& bed_id, const Action& action, Moment now) {
  v1::Action& message = *writes_.pending().records.emplace_back().mutable_action();
  message = to_message(action, bed_id);
  message.set_id(new_id());
  log_action(message);
  writes_.once_stored(now);
}

void Monitor::record(const std::string& bed_id, const Episode& episode) {
  *writes_.pending().records.emplace_back().mutable_episode() = to_message(episode, bed_id);
}

void Monitor::record_action_on(const v1::Stay& stay, ActionKind kind, const std::string& actor,
                               Moment now) {
  record(stay.places().rbegin()->bed_id(),
         Action{.kind = kind, .actor = actor, .stay_id = stay.id(), .time = now.wall}, now);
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
