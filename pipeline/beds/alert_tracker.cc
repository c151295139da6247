#include "pipeline/beds/alert_tracker.h"

#include <utility>

#include <fmt/core.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr std::chrono::minutes usual_alert_pause{2};
// Sightings add up across spells of not knowing, but not across long ones.
constexpr std::chrono::seconds longest_doubt{60};

}  // namespace

Span checked_pause(std::optional<double> duration_s) {
  if (!duration_s) return usual_alert_pause;
  if (*duration_s >= 1 && *duration_s <= to_seconds(longest_alert_pause)) {
    return from_seconds(*duration_s);
  }
  throw invalid_argument(
      fmt::format("a pause lasts from 1 s to {} minutes", longest_alert_pause.count()), "duration");
}

void refuse_closed_alert(uint64_t id, const AlertIds& ids) {
  if (id == 0 || id > ids.last) {
    throw Error(Error::Kind::not_found, fmt::format("there is no alert {}", id), "id");
  }
  throw Error(Error::Kind::failed_precondition, fmt::format("alert {} is already cleared", id));
}

void AlertTracker::judge(const AlertSubject& subject, const Finding& finding, double delay_s,
                         std::optional<Provenance> provenance) {
  using enum Finding::Verdict;
  if (finding.verdict == absent) return end_condition(subject);
  if (finding.verdict != holds) {
    const auto found = tracks_.find(subject);
    if (finding.verdict == unknown && found != tracks_.end()) found->second.held_last_time = false;
    return;
  }
  // Only a bed's conditions are seen in frames.
  const Span now = definition_of(subject).scope == AlertScope::bed ? clock_.data : clock_.real;
  AlertTrack& track = tracks_[subject];
  const Span since_last = now - track.last_held.value_or(now);
  if (since_last > longest_doubt) {
    track.held = {};
  } else if (track.held_last_time) {
    track.held += since_last;
  }
  track.last_held = now;
  track.held_last_time = true;
  if (track.held >= from_seconds(delay_s) && !track.is_spent && !is_active(subject)) {
    raise(subject, track, finding.detail, provenance);
  }
}

void AlertTracker::resume_due() {
  for (auto& [subject, track] : tracks_) {
    if (!track.alert || !track.alert->pause || clock_.real < track.pause_end) continue;
    track.alert->pause.reset();
    emit(AlertChange::resumed, *track.alert);
  }
}

Alert AlertTracker::acknowledge(uint64_t id, const std::string& actor) {
  AlertTrack& track = open_track(id);
  note_acknowledgement(track, actor);
  track.is_spent = definition_of(track.alert->subject).ending == Ending::when_acknowledged;
  if (track.is_spent || track.alert->state == AlertState::latched) return clear(track);
  return *track.alert;
}

Alert AlertTracker::pause(uint64_t id, const std::string& actor, std::optional<double> duration_s) {
  const Span duration = checked_pause(duration_s);
  AlertTrack& track = open_track(id);
  track.pause_end = clock_.real + duration;
  track.alert->pause = {actor, clock_.wall + duration};
  emit(AlertChange::paused, *track.alert);
  return *track.alert;
}

void AlertTracker::dismiss(const std::string& actor) {
  for (auto& [subject, track] : tracks_) {
    if (!track.alert || definition_of(subject).category != AlertCategory::physiological) continue;
    note_acknowledgement(track, actor);
    clear(track);
  }
}

bool AlertTracker::is_active(const AlertSubject& subject) const {
  const auto found = tracks_.find(subject);
  return found != tracks_.end() && found->second.alert &&
         found->second.alert->state == AlertState::active;
}

AlertTrack& AlertTracker::open_track(uint64_t id) {
  for (auto& [subject, track] : tracks_) {
    if (track.alert && track.alert->id == id) return track;
  }
  refuse_closed_alert(id, ids_);
}

void AlertTracker::raise(const AlertSubject& subject, AlertTrack& track, const std::string& detail,
                         std::optional<Provenance> provenance) {
  if (!track.alert) {
    track.alert = {.id = ++ids_.last,
                   .subject = subject,
                   .priority = definition_of(subject).priority,
                   .raise_time = clock_.wall};
  }
  Alert& alert = *track.alert;
  alert.state = AlertState::active;
  alert.provenance = provenance;
  alert.detail = detail;
  ++alert.occurrence_count;
  alert.end_time.reset();
  alert.pause.reset();  // whoever paused the last occurrence knows nothing of this one
  emit(AlertChange::raised, alert);
}

void AlertTracker::end_condition(const AlertSubject& subject) {
  const auto found = tracks_.find(subject);
  if (found == tracks_.end()) return;
  AlertTrack& track = found->second;
  track = {.alert = std::move(track.alert), .pause_end = track.pause_end};
  if (is_active(subject)) {
    Alert& alert = *track.alert;
    alert.end_time = clock_.wall;
    if (definition_of(subject).ending == Ending::latching && !alert.acknowledgement) {
      alert.state = AlertState::latched;
      emit(AlertChange::latched, alert);
    } else {
      clear(track);
    }
  }
  if (!track.alert) tracks_.erase(found);
}

void AlertTracker::note_acknowledgement(AlertTrack& track, const std::string& actor) {
  Alert& alert = *track.alert;
  if (alert.acknowledgement) return;
  alert.acknowledgement = {actor, clock_.wall};
  alert.pause.reset();
  emit(AlertChange::acknowledged, alert);
}

Alert AlertTracker::clear(AlertTrack& track) {
  Alert alert = *std::exchange(track.alert, std::nullopt);
  alert.state = AlertState::cleared;
  alert.pause.reset();
  alert.clear_time = clock_.wall;
  if (!alert.end_time) alert.end_time = clock_.wall;
  emit(AlertChange::cleared, alert);
  return alert;
}

void AlertTracker::emit(AlertChange change, const Alert& alert) {
  events_.push_back({change, alert, clock_.wall});
}

}  // namespace vitals
