#include "sensors/formats/schema/rules_schema.h"

#include <vector>

#include "pipeline/beds/alert_table.h"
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

struct RuleNumber {
  std::string field;
  double AlertRule::* value;
  std::optional<double> GivenRule::* given;
};

std::vector<RuleNumber> numbers_of(const RuleDefinition& rule) {
  std::vector<RuleNumber> numbers{{"delay_s", &AlertRule::delay_s, &GivenRule::delay_s}};
  if (rule.vital == nullptr) return numbers;
  const std::string unit(rule.vital->unit.suffix);
  numbers.push_back({"low_" + unit, &AlertRule::low, &GivenRule::low});
  numbers.push_back({"high_" + unit, &AlertRule::high, &GivenRule::high});
  numbers.push_back({"hysteresis_" + unit, &AlertRule::hysteresis, &GivenRule::hysteresis});
  numbers.push_back({"critical_low_" + unit, &AlertRule::critical_low, &GivenRule::critical_low});
  numbers.push_back(
      {"critical_high_" + unit, &AlertRule::critical_high, &GivenRule::critical_high});
  numbers.push_back(
      {"critical_delay_s", &AlertRule::critical_delay_s, &GivenRule::critical_delay_s});
  return numbers;
}

GivenRule given_rule(const google::protobuf::Message& message, const RuleDefinition& rule) {
  const auto& access = *message.GetReflection();
  GivenRule given;
  if (const auto* field = field_named(message, "enabled"); access.HasField(message, field)) {
    given.enabled = access.GetBool(message, field);
  }
  for (const RuleNumber& number : numbers_of(rule)) {
    const auto* field = field_named(message, number.field);
    if (access.HasField(message, field)) given.*number.given = access.GetDouble(message, field);
  }
  return given;
}

GivenRule given_rule_in(const v1::AlertSettings& settings, const RuleDefinition& rule) {
  const auto* field = field_named(settings, std::string(rule.key));
  return given_rule(v1::AlertSettings::GetReflection()->GetMessage(settings, field), rule);
}

AlertRules on_top_of(AlertRules rules, const v1::AlertSettings& given) {
  for (const RuleDefinition& row : rule_table()) {
    AlertRule& rule = rules.find(row.key)->second;
    rule = row.complete(given_rule_in(given, row), rule);
  }
  return rules;
}

v1::AlertSettings site_settings(const v1::BedDefaults& site, Profile profile) {
  v1::AlertSettings settings = site.alerts();
  settings.MergeFrom(
      *ByProfile<const v1::AlertSettings*>{&site.adult(), &site.child(), &site.infant()}[profile]);
  return settings;
}

// An adult's limit on a pulse would alarm for ever on an infant, or never.
void refuse_limits_of_rates(const v1::AlertSettings& for_every_bed) {
  for (const RuleDefinition& rule : rule_table()) {
    if (rule.vital == nullptr || rule.vital == &spo2_vital) continue;
    const GivenRule given = given_rule_in(for_every_bed, rule);
    if (!given.low && !given.high && !given.critical_low && !given.critical_high) continue;
    throw invalid_argument(
        "the limits of a rate depend on age; put them under 'adult', 'child' or 'infant' instead "
        "of 'alerts'",
        std::string(rule.key));
  }
}

}  // namespace

v1::AlertSettings to_message(const AlertRules& rules) {
  v1::AlertSettings settings;
  for (const RuleDefinition& row : rule_table()) {
    const auto rule = rules.find(row.key);
    if (rule == rules.end()) continue;
    auto& message = *v1::AlertSettings::GetReflection()->MutableMessage(
        &settings, field_named(settings, rule->first));
    const auto& access = *message.GetReflection();
    access.SetBool(&message, field_named(message, "enabled"), rule->second.enabled);
    for (const RuleNumber& number : numbers_of(row)) {
      access.SetDouble(&message, field_named(message, number.field), rule->second.*number.value);
    }
  }
  return settings;
}

AlertRules to_rules(const v1::AlertSettings& given, Profile profile) {
  return on_top_of(default_alert_rules(profile), given);
}

v1::Profile to_message(Profile profile) { return to_message_enum<v1::Profile>(profile); }

void check_bed_defaults(const v1::BedDefaults& site) {
  within_field("alerts", [&] {
    refuse_limits_of_rates(site.alerts());
    to_rules(site.alerts(), profile_of({}, site));
  });
  for (const Profile profile : all_profiles) {
    within_field(std::string(to_string(profile)),
                 [&] { to_rules(site_settings(site, profile), profile); });
  }
}

Profile profile_of(const v1::BedConfig& bed, const v1::BedDefaults& site) {
  const v1::Profile named =
      bed.profile() != v1::PROFILE_UNSPECIFIED ? bed.profile() : site.profile();
  if (named == v1::PROFILE_UNSPECIFIED) return Profile::adult;
  if (v1::Profile_IsValid(named)) return from_message_enum<Profile>(named);
  throw invalid_argument("give adult, child or infant", "profile");
}

AlertRules rules_of(const v1::BedConfig& bed, const v1::BedDefaults& site) {
  const Profile profile = profile_of(bed, site);
  const AlertRules usual = to_rules(site_settings(site, profile), profile);
  return within_field("alerts", [&] { return on_top_of(usual, bed.alerts()); });
}

}  // namespace vitals
