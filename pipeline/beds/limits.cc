#include "pipeline/beds/limits.h"

#include <utility>

#include <fmt/format.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/error.h"

namespace vitals {
namespace {

// The bed's own limits of rates are for another age, but its other settings still hold.
AlertRules usual_for(const UsualRules& usual, Profile patient) {
  if (patient == usual.profile) return usual.rules;
  AlertRules rules = usual.site->defaults[patient];
  for (const std::string& key : differing_rules(usual.rules, usual.site->defaults[usual.profile])) {
    if (!find_rule(key)->depends_on_age()) rules.at(key) = usual.rules.at(key);
  }
  return rules;
}

bool is_partly_off(const AlertRule& rule, const AlertRule& before) {
  return (before.enabled && !rule.enabled) || (before.low != 0 && rule.low == 0);
}

std::string in_words(const LimitBound& bound) {
  if (bound.least && bound.most) return fmt::format("{} to {}", *bound.least, *bound.most);
  return bound.least ? fmt::format("{} or more", *bound.least)
                     : fmt::format("{} or less", bound.most.value_or(0));
}

// Going back to what is usual is always allowed, and so is leaving a setting as it is.
void check_bound(const LimitBound& bound, const AlertRule& next, const AlertRule& present,
                 const AlertRule& usual) {
  const bool has_other_hours = next.hours != usual.hours && next.hours != present.hours;
  if (bound.always_on && ((is_partly_off(next, usual) && is_partly_off(next, present)) ||
                          (has_other_hours && !next.hours.is_all_day()))) {
    throw invalid_argument("this site does not let this alert be switched off", bound.key);
  }
  for (const RuleNumber& number : find_rule(bound.key)->numbers()) {
    const double value = next.*number.value;
    if (number.name != bound.number || value == usual.*number.value ||
        value == present.*number.value ||
        (value >= bound.least.value_or(value) && value <= bound.most.value_or(value))) {
      continue;
    }
    throw invalid_argument(
        fmt::format("{} is outside this site's bounds; give {}", value, in_words(bound)),
        bound.key + "." + bound.number);
  }
}

}  // namespace

std::shared_ptr<const SiteRules> SiteRules::built_in() {
  using enum Profile;
  static const auto site = std::make_shared<const SiteRules>(SiteRules{
      {default_alert_rules(adult), default_alert_rules(child), default_alert_rules(infant)}});
  return site;
}

AlertRules UsualRules::in_force(Profile patient, const GivenRules& changed) const {
  AlertRules result = usual_for(*this, patient);
  for (const auto& [key, given] : changed) {
    for (const AlertRules* base : {&std::as_const(result), &site->defaults[patient],
                                   &SiteRules::built_in()->defaults[patient]}) {
      try {
        result.at(key) = find_rule(key)->complete(given, base->at(key));
        break;
      } catch (const Error&) {
        continue;
      }
    }
  }
  return result;
}

void UsualRules::check_change(Profile patient, const GivenRules& present,
                              const GivenRules& next) const {
  const AlertRules usual = usual_for(*this, patient);
  for (const auto& [key, given] : next) {
    const bool is_unchanged = present.contains(key) && present.at(key) == given;
    if (!is_unchanged) find_rule(key)->complete(given, usual.at(key));
  }
  const AlertRules before = in_force(patient, present);
  const AlertRules after = in_force(patient, next);
  for (const LimitBound& bound : site->bounds) {
    if (!bound.holds_for(patient)) continue;
    check_bound(bound, after.at(bound.key), before.at(bound.key), usual.at(bound.key));
  }
}

bool UsualRules::allows(Profile patient, const GivenRules& limits) const {
  try {
    check_change(patient, {}, limits);
    return true;
  } catch (const Error&) {
    return false;
  }
}

std::vector<std::string> differing_rules(const AlertRules& one, const AlertRules& other) {
  std::vector<std::string> keys;
  for (const auto& [key, rule] : one) {
    if (rule != other.at(key)) keys.push_back(key);
  }
  return keys;
}

// An alert that a whole site has switched off is still off.
std::vector<std::string> rules_switched_off(const AlertRules& rules, const AlertRules& defaults) {
  std::vector<std::string> keys;
  for (const AlertDefinition& row : alert_table()) {
    const std::string key(row.rule.key);
    if (key.empty() || (!keys.empty() && keys.back() == key)) continue;
    if (is_partly_off(rules.at(key), defaults.at(key)) ||
        is_partly_off(rules.at(key), row.rule.default_for(Profile::adult))) {
      keys.push_back(key);
    }
  }
  return keys;
}

std::string describe_change(const AlertRules& before, const AlertRules& after) {
  std::vector<std::string> parts;
  for (const std::string& key : differing_rules(before, after)) {
    const AlertRule& old = before.at(key);
    const AlertRule& rule = after.at(key);
    if (old.enabled != rule.enabled) parts.push_back(key + (rule.enabled ? " on" : " off"));
    if (old.hours != rule.hours) {
      parts.push_back(key + " " + (rule.hours.is_all_day() ? "all day" : rule.hours.to_string()));
    }
    for (const RuleNumber& number : find_rule(key)->numbers()) {
      if (old.*number.value == rule.*number.value) continue;
      parts.push_back(fmt::format("{}.{} from {} to {}", key, number.name, old.*number.value,
                                  rule.*number.value));
    }
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace vitals
