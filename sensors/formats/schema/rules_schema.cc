#include "sensors/formats/schema/rules_schema.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/yaml_file.h"

namespace vitals {
namespace {

static_assert(to_message_enum<int>(Profile::child) == v1::PROFILE_CHILD &&
              to_message_enum<int>(Profile::infant) == v1::Profile_MAX);

const google::protobuf::FieldDescriptor* field_named(const google::protobuf::Message& message,
                                                     const std::string& name) {
  const auto& type = *message.GetDescriptor();
  if (const auto* field = type.FindFieldByName(name)) return field;
  throw Error(Error::Kind::not_found, type.name() + " needs the field " + name);
}

GivenRule given_rule_in(const v1::AlertSettings& settings, const RuleDefinition& rule) {
  const std::string key(rule.key);
  const auto& message =
      v1::AlertSettings::GetReflection()->GetMessage(settings, field_named(settings, key));
  const auto& access = *message.GetReflection();
  GivenRule given;
  if (const auto* field = field_named(message, "enabled"); access.HasField(message, field)) {
    given.enabled = access.GetBool(message, field);
  }
  for (const RuleNumber& number : rule.numbers()) {
    const auto* field = field_named(message, number.name);
    if (access.HasField(message, field)) given.*number.given = access.GetDouble(message, field);
  }
  const auto* plain = dynamic_cast<const v1::AlertRule*>(&message);
  if (plain != nullptr && plain->has_hours()) {
    given.hours = DailyHours::parse(plain->hours(), key + ".hours");
  }
  return given;
}

void put_rule(const GivenRule& given, const RuleDefinition& rule, v1::AlertSettings& settings) {
  auto& message = *v1::AlertSettings::GetReflection()->MutableMessage(
      &settings, field_named(settings, std::string(rule.key)));
  const auto& access = *message.GetReflection();
  if (given.enabled) access.SetBool(&message, field_named(message, "enabled"), *given.enabled);
  for (const RuleNumber& number : rule.numbers()) {
    if (const auto value = given.*number.given) {
      access.SetDouble(&message, field_named(message, number.name), *value);
    }
  }
  if (given.hours) dynamic_cast<v1::AlertRule&>(message).set_hours(given.hours->to_string());
}

AlertRules on_top_of(AlertRules rules, const v1::AlertSettings& settings) {
  for (const auto& [key, given] : given_rules_in(settings)) {
    rules.at(key) = find_rule(key)->complete(given, rules.at(key));
  }
  return rules;
}

AlertRules site_rules(const v1::BedDefaults& site, Profile profile) {
  v1::AlertSettings settings = site.alerts();
  settings.MergeFrom(
      *ByProfile<const v1::AlertSettings*>{&site.adult(), &site.child(), &site.infant()}[profile]);
  return within_field(std::string(to_string(profile)), [&] { return to_rules(settings, profile); });
}

void refuse_limits_of_rates(const v1::AlertSettings& for_every_bed) {
  for (const auto& [key, given] : given_rules_in(for_every_bed)) {
    if (!find_rule(key)->depends_on_age()) continue;
    if (!given.low && !given.high && !given.critical_low && !given.critical_high) continue;
    throw invalid_argument(
        "the limits of a rate depend on age; put them under 'adult', 'child' or 'infant' instead "
        "of 'alerts'",
        key);
  }
}

void check_bounded_setting(const LimitBound& bound) {
  constexpr size_t longest_problem = 600;
  const RuleDefinition* rule = find_rule(bound.key);
  std::string problem;
  if (rule == nullptr) {
    const auto keys = names_of(rule_table(), [](const auto& row) { return std::string(row.key); });
    problem = unknown_name("alert", bound.key, keys);
  } else if (!bound.number.empty() || bound.least || bound.most) {
    const auto names = names_of(rule->numbers(), [](const auto& number) { return number.name; });
    if (std::ranges::count(names, bound.number) == 0) {
      problem = unknown_name("number", bound.number, names);
    }
  }
  if (!problem.empty()) throw invalid_argument(printable(problem, longest_problem), "setting");
}

LimitBound bound_in(const v1::LimitBound& message) {
  const std::string& setting = message.setting();
  const size_t dot = setting.find('.');
  LimitBound bound{.key = setting.substr(0, dot),
                   .number = dot == std::string::npos ? "" : setting.substr(dot + 1),
                   .always_on = message.always_on(),
                   .profile = profile_in(message.profile())};
  if (message.has_least()) bound.least = message.least();
  if (message.has_most()) bound.most = message.most();
  check_bounded_setting(bound);
  if (!bound.least && !bound.most && !bound.always_on) {
    throw invalid_argument("this bounds nothing; give 'least', 'most' or 'always_on: true'");
  }
  if (!std::isfinite(message.least()) || !std::isfinite(message.most()) ||
      (bound.least && bound.most && *bound.least > *bound.most)) {
    throw invalid_argument("give numbers, with 'least' no greater than 'most'", "least");
  }
  return bound;
}

Span longest_standby_in(const v1::BedDefaults& site) {
  const double longest_s = site.longest_standby_s();
  if (longest_s >= 60 && longest_s <= 86'400) return from_seconds(longest_s);
  throw invalid_argument(fmt::format("{} is out of range; give 60 to 86400", longest_s),
                         "longest_standby_s");
}

}  // namespace

v1::AlertSettings to_message(const AlertRules& rules) {
  v1::AlertSettings settings;
  for (const RuleDefinition& row : rule_table()) {
    const auto found = rules.find(row.key);
    if (found == rules.end()) continue;
    const AlertRule& rule = found->second;
    GivenRule whole{.enabled = rule.enabled};
    for (const RuleNumber& number : row.numbers()) whole.*number.given = rule.*number.value;
    if (!rule.hours.is_all_day()) whole.hours = rule.hours;
    put_rule(whole, row, settings);
  }
  return settings;
}

v1::AlertSettings to_message(const GivenRules& rules) {
  v1::AlertSettings settings;
  for (const auto& [key, given] : rules) put_rule(given, *find_rule(key), settings);
  return settings;
}

v1::Profile to_message(Profile profile) { return to_message_enum<v1::Profile>(profile); }

v1::LimitBound to_message(const LimitBound& bound) {
  v1::LimitBound message;
  message.set_setting(bound.number.empty() ? bound.key : bound.key + "." + bound.number);
  if (bound.least) message.set_least(*bound.least);
  if (bound.most) message.set_most(*bound.most);
  message.set_always_on(bound.always_on);
  if (bound.profile) message.set_profile(to_message(*bound.profile));
  return message;
}

std::optional<Profile> profile_in(v1::Profile named) {
  if (named == v1::PROFILE_UNSPECIFIED) return std::nullopt;
  if (v1::Profile_IsValid(named)) return from_message_enum<Profile>(named);
  throw invalid_argument("give adult, child or infant", "profile");
}

GivenRules given_rules_in(const v1::AlertSettings& settings) {
  GivenRules rules;
  if (settings.ByteSizeLong() == 0) return rules;
  for (const RuleDefinition& row : rule_table()) {
    const GivenRule given = given_rule_in(settings, row);
    if (given != GivenRule()) rules.emplace(row.key, given);
  }
  return rules;
}

AlertRules to_rules(const v1::AlertSettings& given, Profile profile) {
  return on_top_of(default_alert_rules(profile), given);
}

UsualRules usual_rules_of(const v1::BedDefaults& site) {
  using enum Profile;
  const Profile profile = profile_in(site.profile()).value_or(adult);
  within_field("alerts", [&] {
    refuse_limits_of_rates(site.alerts());
    to_rules(site.alerts(), profile);
  });
  SiteRules rules{{site_rules(site, adult), site_rules(site, child), site_rules(site, infant)}};
  for (const v1::LimitBound& bound : site.bounds()) {
    rules.bounds.push_back(within_field(fmt::format("bounds[{}]", rules.bounds.size()),
                                        [&] { return bound_in(bound); }));
  }
  if (site.has_longest_standby_s()) rules.longest_standby = longest_standby_in(site);
  return {rules.defaults[profile], profile, std::make_shared<const SiteRules>(rules)};
}

UsualRules usual_rules_of(const v1::BedConfig& bed, const UsualRules& of_site) {
  const Profile profile = profile_in(bed.profile()).value_or(of_site.profile);
  const AlertRules& defaults = of_site.site->defaults[profile];
  return {within_field("alerts", [&] { return on_top_of(defaults, bed.alerts()); }), profile,
          of_site.site};
}

}  // namespace vitals
