#include "server/config/patient_settings.h"

#include "pipeline/beds/alert_table.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals {
namespace {

v1::BedConfig in_file(const Configurator& configurator, const std::string& bed_id) {
  for (const v1::BedConfig& listed : configurator.file().beds()) {
    if (listed.id() == bed_id) return listed;
  }
  return {};
}

// Empty if the bed's settings have not been changed since.
std::optional<v1::BedConfig> settings_at(const Configurator& configurator,
                                         const std::string& bed_id, WallTime time) {
  for (const v1::Change& change : configurator.changes()) {
    if (from_message(change.time()) < time) continue;
    for (const v1::Change::BedEdit& edit : change.beds()) {
      if (edit.id() == bed_id) return edit.before();
    }
  }
  return std::nullopt;
}

}  // namespace

void put_back_limits(const Configurator& configurator, const std::string& bed_id,
                     Settings& settings) {
  if (!settings.beds().contains(bed_id)) return;
  v1::BedConfig& bed = settings.mutable_beds()->at(bed_id);
  const GivenRules present = given_rules_in(bed.alerts());
  GivenRules rules = present;
  std::erase_if(rules, [](const auto& entry) { return is_about_patient(entry.first); });
  for (const auto& [key, given] : given_rules_in(in_file(configurator, bed_id).alerts())) {
    if (is_about_patient(key)) rules[key] = given;
  }
  if (rules != present) *bed.mutable_alerts() = to_message(rules);
}

void put_back_identity(const Configurator& configurator, const std::string& bed_id,
                       std::optional<WallTime> admitted, Settings& settings) {
  if (!settings.beds().contains(bed_id)) return;
  v1::BedConfig& bed = settings.mutable_beds()->at(bed_id);
  const v1::BedConfig listed = in_file(configurator, bed_id);
  const auto earlier = admitted ? settings_at(configurator, bed_id, *admitted) : listed;
  if (!earlier) return;
  // What the file has come to say meanwhile stands.
  if (bed.display_name() != listed.display_name()) bed.set_display_name(earlier->display_name());
  if (admitted && bed.profile() != listed.profile()) bed.set_profile(earlier->profile());
}

}  // namespace vitals
