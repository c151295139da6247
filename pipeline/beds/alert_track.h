#pragma once

#include <map>
#include <optional>

#include "pipeline/beds/alert.h"

namespace vitals {

// For how long a condition has held. Spells of not knowing neither add to it nor take from it.
struct HeldTime {
  Span total{};
  std::optional<Span> last_known{};  // when the condition was last seen to hold or not to
  bool held_last_time = false;

  // With `forgets`, what was seen before a long doubt is dropped.
  void note_holding(Span now, Span at_most, bool forgets);
  // Two seconds without the condition take back one with it.
  void note_absence(Span now);
  bool operator==(const HeldTime&) const = default;
};

// All that is remembered of one subject, from the first sighting of its condition on.
struct AlertTrack {
  std::optional<Alert> alert{};  // while one is open
  HeldTime held{};
  HeldTime held_critical{};
  // What the condition merits now. The alert's priority falls to it only once it is acknowledged.
  AlertPriority level{};
  std::optional<double> worst{};  // severity
  std::optional<double> worst_when_silenced{};
  bool is_spent = false;  // acknowledged away, so not raised again until the condition has ended
  bool is_unwatched = false;
  bool is_repeat = false;  // it was raised soon after the one before it had ended

  // In the time of its condition.
  std::optional<Span> worse_since{};
  std::optional<Span> absent_since{};  // set while a repeat waits to see if it is really over
  std::optional<Span> ended_at{};

  // In the bed's real time.
  Span raised_at{};  // of the latest occurrence
  Span acknowledged_at{};
  Span pause_end{};

  bool is_active() const { return alert && alert->state == AlertState::active; }
  bool operator==(const AlertTrack&) const = default;
};

using AlertTracks = std::map<AlertSubject, AlertTrack>;

// Null if nothing is remembered of the subject.
const AlertTrack* find_track(const AlertTracks& tracks, const AlertSubject& subject);
bool is_active(const AlertTracks& tracks, const AlertSubject& subject);

}  // namespace vitals
