#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/beds/alert.h"
#include "pipeline/beds/bed_clock.h"

namespace vitals {

inline constexpr std::chrono::minutes longest_alert_pause{15};

// The usual pause if none is asked for. Throws Error if it is too short or too long.
Span checked_pause(std::optional<double> duration_s);

// Takes a bed's alerts through their life at one instant, and notes each change. It keeps nothing
// itself: all that lasts is in the tracks.
//
//   condition held for its delay -> active -> condition absent -> cleared
//                                   ^    `--> (if it latches and is not acknowledged) -> latched
//                                   `-- condition back -- latched -> acknowledged -> cleared
class AlertTracker {
 public:
  AlertTracker(AlertTracks& tracks, AlertIds& ids, const BedClock& clock)
      : tracks_(tracks), ids_(ids), clock_(clock) {}

  void judge(const AlertSubject& subject, const Finding& finding, double delay_s,
             std::optional<Provenance> provenance);
  // Ends the pauses that have run out.
  void resume_due();

  // These two throw Error, and then change nothing.
  Alert acknowledge(uint64_t id, const std::string& actor);
  Alert pause(uint64_t id, const std::string& actor, std::optional<double> duration_s);
  // Clears the physiological alerts, for an operator who has found the bed empty.
  void dismiss(const std::string& actor);

  bool is_active(const AlertSubject& subject) const;
  std::vector<AlertEvent> take_events() { return std::move(events_); }

 private:
  AlertTrack& open_track(uint64_t id);
  void raise(const AlertSubject& subject, AlertTrack& track, const std::string& detail,
             std::optional<Provenance> provenance);
  void end_condition(const AlertSubject& subject);
  void note_acknowledgement(AlertTrack& track, const std::string& actor);
  Alert clear(AlertTrack& track);
  void emit(AlertChange change, const Alert& alert);

  AlertTracks& tracks_;
  AlertIds& ids_;
  const BedClock& clock_;
  std::vector<AlertEvent> events_;
};

// For an id that no open alert has.
[[noreturn]] void refuse_closed_alert(uint64_t id, const AlertIds& ids);

}  // namespace vitals
