#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/beds/alert_rules.h"
#include "pipeline/core/provenance.h"

// What people say of a bed, as values. proto/vitals/v1/stay.proto says what each word means.
namespace vitals {

struct Stay {
  struct Place {
    std::string bed_id{};
    WallTime start{};
    std::optional<WallTime> end{};
    bool operator==(const Place&) const = default;
  };

  std::string id{};
  std::string name{};
  std::string patient_id{};
  Profile profile{};
  std::vector<Place> places{};  // oldest first, and at least one
  bool is_erased = false;
  Provenance provenance{};
  GivenRules last_limits{};  // once it has ended

  bool operator==(const Stay&) const = default;
};

// standby.h has the ways between these.
enum class StandbyPhase {
  timed,               // only its time, or a person, ends it
  awaiting_departure,  // it lasts until the patient is back, and they have not gone yet
  away,
};

struct Standby {
  std::string actor{};
  std::string reason{};
  WallTime start_time{};
  WallTime end_time{};
  StandbyPhase phase{};
  // In the bed's real time.
  Span ends_at{};       // 0 once it is in doubt
  Span seen_gone_by{};  // unless it is timed, it ends if the bed is not seen empty by then

  bool operator==(const Standby&) const = default;
};

struct Care {
  std::optional<Stay> stay{};
  GivenRules limits{};  // until the next admission or discharge
  std::optional<Standby> standby{};
  uint64_t revision = 0;     // counts the changes to the above
  std::string changed_by{};  // empty if the last came about by itself

  std::string stay_id() const { return stay ? stay->id : std::string(); }
  // For when it may have run out or been ended. The bed then ends it, and says why.
  void doubt_standby() {
    if (standby) standby->ends_at = {};
  }
  Profile profile_or(Profile of_bed) const { return stay ? stay->profile : of_bed; }
  bool operator==(const Care&) const = default;
};

enum class ActionKind {
  admitted,
  corrected,
  transferred_out,
  transferred_in,
  discharged,
  limits_changed,
  standby_begun,
  standby_ended,
  declared_empty,
  alert_acknowledged,
  alert_paused,
  alert_resumed,
  test_alarm_raised,
  exported,
  identity_erased,
  bed_deleted,
};

// An entry for the history. Only `reason` may tell who the patient is.
struct Action {
  ActionKind kind{};
  std::string actor{};
  std::string detail{};
  std::string reason{};
  uint64_t alert_id = 0;
  std::string stay_id{};
  WallTime time{};

  bool operator==(const Action&) const = default;
};

}  // namespace vitals
