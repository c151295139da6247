#include "server/config/patient_settings.h"

#include "pipeline/beds/alert_table.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals {
namespace {

// Empty if the bed's settings have not been changed since.
std::optional<v1::BedConfig> settings_at(const Configurator& configurator,
                                         const std::string& bed_id, WallTime time) {
  for (const v1::Change& change : configurator.changes()) {
    if (from_message(change.time()) < time) continue;
    for (const v1::Change::BedEdit& edit : change.beds()) {
      const bool is_renamed = edit.before().display_name() != edit.after().display_name();
      if (edit.id() == bed_id && is_renamed) return edit.before();
    }
  }
  return std::nullopt;
}

}  // namespace

Settings without_patient_settings(const Configurator& configurator, const std::string& bed_id,
                                  std::optional<WallTime> admitted) {
  Settings settings = configurator.settings();
  if (!settings.beds().contains(bed_id)) return settings;
  v1::BedConfig& bed = settings.mutable_beds()->at(bed_id);
  v1::BedConfig in_file;
  for (const v1::BedConfig& listed : configurator.file().beds()) {
    if (listed.id() == bed_id) in_file = listed;
  }

  const GivenRules present = given_rules_in(bed.alerts());
  GivenRules rules = present;
  std::erase_if(rules, [](const auto& entry) { return is_about_patient(entry.first); });
  for (const auto& [key, given] : given_rules_in(in_file.alerts())) {
    if (is_about_patient(key)) rules[key] = given;
  }
  if (rules != present) *bed.mutable_alerts() = to_message(rules);

  const bool has_own_name = bed.display_name() != in_file.display_name();
  const auto earlier = admitted ? settings_at(configurator, bed_id, *admitted) : in_file;
  if (has_own_name && earlier) bed.set_display_name(earlier->display_name());
  return settings;
}

}  // namespace vitals
