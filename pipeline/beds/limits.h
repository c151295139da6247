#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/beds/alert_rules.h"

// How the limits that operators change combine with the site's, and how far they may go.
namespace vitals {

struct LimitBound {
  std::string key{};     // of the rule
  std::string number{};  // such as "high_bpm"; may be empty with `always_on`
  std::optional<double> least{};
  std::optional<double> most{};
  bool always_on = false;
  std::optional<Profile> profile{};  // empty for all

  bool holds_for(Profile patient) const { return profile.value_or(patient) == patient; }
};

// What a site says of all its beds.
struct SiteRules {
  ByProfile<AlertRules> defaults{};
  std::vector<LimitBound> bounds{};
  Span longest_standby = std::chrono::hours(4);

  // Of a site that says nothing.
  static std::shared_ptr<const SiteRules> built_in();
};

// What holds for one bed until an operator says otherwise.
struct UsualRules {
  AlertRules rules{};
  Profile profile{};  // that `rules` are meant for
  std::shared_ptr<const SiteRules> site = SiteRules::built_in();

  // A change that clashes with the bed's or the site's settings is put on top of the defaults
  // beneath those, so that it stays in force.
  AlertRules in_force(Profile patient, const GivenRules& changed) const;
  // Throws Error, whose field() is a path from the limits, unless `next` is valid and whatever it
  // changes stays within the site's bounds.
  void check_change(Profile patient, const GivenRules& present, const GivenRules& next) const;
  // Whether check_change() would take them for a patient who has none.
  bool allows(Profile patient, const GivenRules& limits) const;
};

// The keys of the rules that differ.
std::vector<std::string> differing_rules(const AlertRules& one, const AlertRules& other);
// The keys of the alerts that are off, or have no low limit, although they usually are on.
std::vector<std::string> rules_switched_off(const AlertRules& rules, const AlertRules& defaults);
// Such as "heart_rate.high_bpm from 130 to 147; apnea off".
std::string describe_change(const AlertRules& before, const AlertRules& after);

}  // namespace vitals
