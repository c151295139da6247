#include "server/alerts/alert_book.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/time.h"
#include "server/alerts/alert_table.h"
#include "server/core/ids.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr Span usual_pause = 2min;
constexpr Span longest_pause = 15min;
// Sightings add up across spells of not knowing, but not across long ones.
constexpr Span longest_doubt = 60s;

Ending ending_of(const v1::Alert& alert) { return definition_of(alert.type()).ending; }

}  // namespace

AlertBook::AlertBook(const std::vector<v1::Alert>& open, AlertCounters counters, Moment now,
                     EventHandler on_event)
    : counters_(counters), on_event_(std::move(on_event)) {
  for (const v1::Alert& alert : open) {
    Track& track = tracks_[{alert.bed_id(), alert.type(), alert.sensor_id()}];
    track.alert = alert;
    const Span pause_left = from_message(alert.pause().end_time()) - now.wall;
    track.pause_end = now.steady + std::clamp(pause_left, Span::zero(), longest_pause);
  }
}

void AlertBook::judge(const AlertSubject& subject, const Finding& finding,
                      v1::Provenance provenance, Moment now) {
  Track& track = tracks_[subject];
  const bool held_before = std::exchange(track.held_last_time, finding.holds == true);
  if (!finding.holds) return;
  if (!*finding.holds) return end_condition(track, now);

  if (held_before) {
    track.held += now.steady - *track.last_held;
  } else if (track.last_held && now.steady - *track.last_held > longest_doubt) {
    track.held = {};
  }
  track.last_held = now.steady;
  if (track.held >= from_seconds(finding.delay_s) && !track.spent && !is_active(subject)) {
    raise(subject, track, finding.detail, provenance, now);
  }
}

void AlertBook::tick(Moment now) {
  for (auto& [subject, track] : tracks_) {
    if (!track.alert || !track.alert->has_pause() || now.steady < track.pause_end) continue;
    track.alert->clear_pause();
    emit(v1::ALERT_CHANGE_RESUMED, *track.alert, now);
  }
}

v1::Alert AlertBook::acknowledge(uint64_t id, const std::string& actor, Moment now) {
  check_name(actor, "actor");
  Track& track = open_track(id);
  note_acknowledgement(track, actor, now);
  track.spent = ending_of(*track.alert) == Ending::when_acknowledged;
  if (track.spent || track.alert->state() == v1::ALERT_STATE_LATCHED) return clear(track, now);
  return *track.alert;
}

v1::Alert AlertBook::pause(uint64_t id, const std::string& actor, std::optional<double> duration_s,
                           Moment now) {
  check_name(actor, "actor");
  if (duration_s && (*duration_s < 1 || *duration_s > to_seconds(longest_pause))) {
    throw invalid_argument(
        fmt::format("a pause lasts from 1 s to {} minutes", longest_pause / 1min), "duration");
  }
  Track& track = open_track(id);
  const Moment end = now + (duration_s ? from_seconds(*duration_s) : usual_pause);
  track.pause_end = end.steady;
  track.alert->mutable_pause()->set_actor(actor);
  *track.alert->mutable_pause()->mutable_end_time() = to_message(end.wall);
  emit(v1::ALERT_CHANGE_PAUSED, *track.alert, now);
  return *track.alert;
}

void AlertBook::dismiss(const std::string& bed_id, const std::string& actor, Moment now) {
  check_name(actor, "actor");
  for (auto& [subject, track] : tracks_) {
    if (subject.bed_id != bed_id || !track.alert ||
        track.alert->category() != v1::ALERT_CATEGORY_PHYSIOLOGICAL) {
      continue;
    }
    note_acknowledgement(track, actor, now);
    clear(track, now);
  }
}

bool AlertBook::is_active(const AlertSubject& subject) const {
  const auto found = tracks_.find(subject);
  return found != tracks_.end() && found->second.alert &&
         found->second.alert->state() == v1::ALERT_STATE_ACTIVE;
}

std::vector<AlertSubject> AlertBook::subjects() const {
  std::vector<AlertSubject> open;
  for (const auto& [subject, track] : tracks_) {
    if (track.alert) open.push_back(subject);
  }
  return open;
}

AlertBook::Track& AlertBook::open_track(uint64_t id) {
  for (auto& [subject, track] : tracks_) {
    if (track.alert && track.alert->id() == id) return track;
  }
  if (id == 0 || id > counters_.last_id) {
    throw Error(Error::Kind::not_found, fmt::format("there is no alert {}", id), "id");
  }
  throw Error(Error::Kind::failed_precondition, fmt::format("alert {} is already cleared", id));
}

void AlertBook::raise(const AlertSubject& subject, Track& track, const std::string& detail,
                      v1::Provenance provenance, Moment now) {
  if (!track.alert) {
    const AlertDefinition& definition = definition_of(subject.type);
    v1::Alert& fresh = track.alert.emplace();
    fresh.set_id(++counters_.last_id);
    fresh.set_type(subject.type);
    fresh.set_category(definition.category);
    fresh.set_priority(definition.priority);
    fresh.set_title(std::string(definition.title));
    fresh.set_bed_id(subject.bed_id);
    fresh.set_sensor_id(subject.sensor_id);
    *fresh.mutable_raise_time() = to_message(now.wall);
  }
  v1::Alert& alert = *track.alert;
  alert.set_state(v1::ALERT_STATE_ACTIVE);
  alert.set_provenance(provenance);
  alert.set_detail(detail);
  alert.set_occurrence_count(alert.occurrence_count() + 1);
  alert.clear_end_time();
  alert.clear_pause();  // whoever paused the last occurrence knows nothing of this one
  emit(v1::ALERT_CHANGE_RAISED, alert, now);
}

void AlertBook::end_condition(Track& track, Moment now) {
  track.held = {};
  track.spent = false;
  if (!track.alert || track.alert->state() != v1::ALERT_STATE_ACTIVE) return;
  v1::Alert& alert = *track.alert;
  *alert.mutable_end_time() = to_message(now.wall);
  if (ending_of(alert) == Ending::latching && !alert.has_acknowledgement()) {
    alert.set_state(v1::ALERT_STATE_LATCHED);
    emit(v1::ALERT_CHANGE_LATCHED, alert, now);
  } else {
    clear(track, now);
  }
}

void AlertBook::note_acknowledgement(Track& track, const std::string& actor, Moment now) {
  v1::Alert& alert = *track.alert;
  if (alert.has_acknowledgement()) return;
  alert.mutable_acknowledgement()->set_actor(actor);
  *alert.mutable_acknowledgement()->mutable_time() = to_message(now.wall);
  alert.clear_pause();
  emit(v1::ALERT_CHANGE_ACKNOWLEDGED, alert, now);
}

v1::Alert AlertBook::clear(Track& track, Moment now) {
  v1::Alert alert = *std::exchange(track.alert, std::nullopt);
  alert.set_state(v1::ALERT_STATE_CLEARED);
  alert.clear_pause();
  *alert.mutable_clear_time() = to_message(now.wall);
  if (!alert.has_end_time()) *alert.mutable_end_time() = alert.clear_time();
  emit(v1::ALERT_CHANGE_CLEARED, alert, now);
  return alert;
}

void AlertBook::emit(v1::AlertChange change, const v1::Alert& alert, Moment now) {
  v1::AlertEvent event;
  event.set_sequence(++counters_.last_sequence);
  *event.mutable_time() = to_message(now.wall);
  event.set_change(change);
  *event.mutable_alert() = alert;
  on_event_(event, now);
}

}  // namespace vitals
