#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/beds/daily_hours.h"
#include "pipeline/core/vital_table.h"

namespace vitals {

// What a bed's settings say of one alert, or of the pair of alerts on a vital.
struct AlertRule {
  bool enabled = true;
  double delay_s = 0;
  // For a vital only, in its unit.
  double low = 0;
  double high = 0;
  double hysteresis = 0;
  double critical_delay_s = 0;
  double critical_low = 0;
  double critical_high = 0;
  DailyHours hours{};  // for a rule that may have some

  bool operator==(const AlertRule&) const = default;
};

// By the key of the setting, such as "apnea" or "heart_rate".
using AlertRules = std::map<std::string, AlertRule, std::less<>>;

// A rule as somebody wrote it, with gaps for the defaults.
struct GivenRule {
  std::optional<bool> enabled{};
  std::optional<double> delay_s{};
  std::optional<double> low{};
  std::optional<double> high{};
  std::optional<double> hysteresis{};
  std::optional<double> critical_delay_s{};
  std::optional<double> critical_low{};
  std::optional<double> critical_high{};
  std::optional<DailyHours> hours{};

  bool operator==(const GivenRule&) const = default;
};

// By the key of a row of the rule table.
using GivenRules = std::map<std::string, GivenRule, std::less<>>;

struct RuleNumber {
  std::string name;  // such as "high_bpm"
  double AlertRule::* value;
  std::optional<double> GivenRule::* given;
};

// The default of one setting, and what it may be changed to.
struct RuleDefinition {
  enum class Switch { on, off, always_on };

  std::string_view key{};  // empty for an alert that has no setting
  Switch by_default = Switch::on;
  ByProfile<double> delay_s{};  // a vital's are in its own row
  VitalDefinition::Range delays_s{0, 3600};
  const VitalDefinition* vital = nullptr;
  bool may_have_hours = false;

  // An adult's limit on a pulse would alarm for ever on an infant, or never.
  bool depends_on_age() const { return vital != nullptr && vital != &spo2_vital; }
  std::vector<RuleNumber> numbers() const;
  AlertRule default_for(Profile profile) const;
  // Fills the gaps from `usual`. Throws Error, whose field() is a path from the alert settings.
  AlertRule complete(const GivenRule& given, const AlertRule& usual) const;
};

}  // namespace vitals
