#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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
  std::vector<Acknowledgement> earlier_acknowledgements{};  // the latest few, oldest first
  uint32_t episode_count = 0;                               // for an alert that covers several
  std::string stay_id{};

  bool operator==(const Alert&) const = default;
};

struct AlertEvent {
  AlertChange change{};
  Alert alert{};  // as the change left it
  WallTime time{};
  std::optional<FrameTime> sensor_time{};  // of the reading that caused it, if one did

  bool operator==(const AlertEvent&) const = default;
};

// An open alert's text or count has changed, or its priority has fallen. It is not logged.
struct AlertRefresh {
  Alert alert{};

  bool operator==(const AlertRefresh&) const = default;
};

// Numbers the alerts of all the beds that share it.
struct AlertIds {
  uint64_t last = 0;
};

// One look at a condition.
struct Finding {
  enum class Verdict {
    absent,
    inapplicable,  // nobody is there, or the alert is off, which ends it with no waiting
    holds,
    unknown,    // neither raises nor ends an alert
    between,    // likewise, but the time counts if the condition holds before and after it
    unwatched,  // likewise, and no sensor is left that could tell, so a person's word ends it
  };
  // How bad it is, in the condition's own unit. More is worse.
  struct Severity {
    double amount = 0;
    std::optional<double> step{};  // this much more makes a silenced alert sound again
  };

  Verdict verdict = Verdict::unknown;
  std::string detail{};                     // if empty, an open alert keeps its text
  std::optional<AlertPriority> priority{};  // if not that of its row in the alert table
  std::optional<double> delay_s{};          // if not that of its rule
  bool is_critical = false;                 // `critical_priority`, once the critical delay is over
  AlertPriority critical_priority = AlertPriority::high;
  std::optional<double> critical_delay_s{};  // if not that of its rule
  std::optional<Severity> severity{};
  uint32_t episode_count = 0;

  static Finding absent(std::string detail = {}) { return {Verdict::absent, std::move(detail)}; }
  static Finding inapplicable() { return {Verdict::inapplicable}; }
  static Finding holds(std::string detail, std::optional<AlertPriority> priority = {}) {
    return {Verdict::holds, std::move(detail), priority};
  }
  static Finding unknown(std::string detail = {}) { return {Verdict::unknown, std::move(detail)}; }
};

}  // namespace vitals
