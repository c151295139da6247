#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "pipeline/core/moment.h"
#include "pipeline/core/provenance.h"
#include "pipeline/core/time.h"

// Alerts as values. proto/vitals/v1/alert.proto says what each word means to a client.
namespace vitals {

enum class AlertCategory { physiological, technical };
enum class AlertPriority { low, medium, high };
enum class AlertState { active, latched, cleared };
enum class AlertChange { raised, acknowledged, paused, resumed, latched, cleared };

constexpr std::string_view to_string(AlertPriority priority) {
  if (priority == AlertPriority::low) return "low";
  return priority == AlertPriority::medium ? "medium" : "high";
}

// What an alert is about. In one bed, each subject has one open alert at most.
struct AlertSubject {
  std::string type{};  // the name of a row of the alert table
  std::string sensor_id{};

  auto operator<=>(const AlertSubject&) const = default;
};

struct Alert {
  struct Acknowledgement {
    std::string actor{};
    WallTime time{};
    bool operator==(const Acknowledgement&) const = default;
  };
  struct Pause {
    std::string actor{};
    WallTime end_time{};
    bool operator==(const Pause&) const = default;
  };

  uint64_t id = 0;
  AlertSubject subject{};
  AlertPriority priority{};
  AlertState state{};
  std::optional<Provenance> provenance{};  // empty when no sensor's data raised it
  std::string detail{};
  WallTime raise_time{};
  std::optional<WallTime> end_time{};
  std::optional<WallTime> clear_time{};
  uint32_t occurrence_count = 0;
  std::optional<Acknowledgement> acknowledgement{};
  std::optional<Pause> pause{};

  bool operator==(const Alert&) const = default;
};

struct AlertEvent {
  AlertChange change{};
  Alert alert{};  // as the change left it
  WallTime time{};
  std::optional<FrameTime> sensor_time{};  // of the reading that caused it, if one did

  bool operator==(const AlertEvent&) const = default;
};

// All that is remembered of one subject, from the first sighting of its condition on.
struct AlertTrack {
  std::optional<Alert> alert{};  // while one is open
  Span held{};                   // for how long the condition was seen to hold
  std::optional<Span> last_held{};
  bool held_last_time = false;
  bool is_spent = false;  // acknowledged away, so not raised again until the condition has ended
  Span pause_end{};       // in the bed's real time

  bool operator==(const AlertTrack&) const = default;
};

using AlertTracks = std::map<AlertSubject, AlertTrack>;

// Numbers the alerts of all the beds that share it.
struct AlertIds {
  uint64_t last = 0;
};

// One look at a condition.
struct Finding {
  enum class Verdict {
    absent,
    holds,
    unknown,     // neither raises nor ends an alert
    warming_up,  // likewise, but the time counts if the condition holds before and after it
  };

  Verdict verdict = Verdict::unknown;
  std::string detail{};
  std::optional<AlertPriority> priority{};  // if not that of its row in the alert table

  static Finding absent() { return {Verdict::absent}; }
  static Finding holds(std::string detail, std::optional<AlertPriority> priority = {}) {
    return {Verdict::holds, std::move(detail), priority};
  }
  static Finding unknown() { return {Verdict::unknown}; }
};

}  // namespace vitals
