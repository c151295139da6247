#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/core/moment.h"
#include "vitals/v1/alert.pb.h"

namespace vitals {

// What an alert is about. Each subject has one open alert at most.
struct AlertSubject {
  std::string bed_id{};
  v1::AlertType type{};
  std::string sensor_id{};

  auto operator<=>(const AlertSubject&) const = default;
};

// One look at a condition.
struct Finding {
  std::optional<bool> holds{};  // empty when there is no telling, which neither raises nor ends
  std::string detail{};
  double delay_s = 0;
};

// Where the numbering of an earlier run left off.
struct AlertCounters {
  uint64_t last_sequence = 0;
  uint64_t last_id = 0;
};

// The life of every alert, from a condition's first sighting until it is cleared.
class AlertBook {
 public:
  using EventHandler = std::function<void(const v1::AlertEvent&, Moment)>;

  AlertBook(const std::vector<v1::Alert>& open, AlertCounters counters, Moment now,
            EventHandler on_event);

  void judge(const AlertSubject& subject, const Finding& finding, v1::Provenance provenance,
             Moment now);
  // Ends the pauses that have run out.
  void tick(Moment now);

  // These three throw Error, and then change nothing.
  v1::Alert acknowledge(uint64_t id, const std::string& actor, Moment now);
  v1::Alert pause(uint64_t id, const std::string& actor, std::optional<double> duration_s,
                  Moment now);
  // Clears the physiological alerts of a bed that an operator has found empty.
  void dismiss(const std::string& bed_id, const std::string& actor, Moment now);

  bool is_active(const AlertSubject& subject) const;
  std::vector<AlertSubject> subjects() const;

 private:
  struct Track {
    std::optional<v1::Alert> alert;  // while one is open
    Span held{};                     // time for which the condition was seen to hold
    std::optional<SteadyTime> last_held;
    bool held_last_time = false;
    bool spent = false;  // acknowledged away, so not raised again until the condition has ended
    SteadyTime pause_end{};
  };

  Track& open_track(uint64_t id);
  void raise(const AlertSubject& subject, Track& track, const std::string& detail,
             v1::Provenance provenance, Moment now);
  void end_condition(Track& track, Moment now);
  void note_acknowledgement(Track& track, const std::string& actor, Moment now);
  v1::Alert clear(Track& track, Moment now);
  void emit(v1::AlertChange change, const v1::Alert& alert, Moment now);

  std::map<AlertSubject, Track> tracks_;
  AlertCounters counters_;
  EventHandler on_event_;
};

}  // namespace vitals
