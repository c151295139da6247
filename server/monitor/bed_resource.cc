#include "server/monitor/bed_resource.h"

#include <fmt/core.h>

#include "sensors/formats/schema/care_schema.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals {

std::string etag_of(const Care& care) { return fmt::format("\"{}\"", care.revision); }

void describe_care(const UsualRules& usual, const Care& care, v1::Bed& resource) {
  const Profile profile = care.profile_or(usual.profile);
  const AlertRules rules = usual.in_force(profile, care.limits);
  const AlertRules& defaults = usual.site->defaults[profile];
  resource.set_care_etag(etag_of(care));
  resource.clear_stay();
  if (care.stay) *resource.mutable_stay() = to_message(*care.stay);
  resource.set_effective_profile(to_message(profile));
  *resource.mutable_effective_alerts() = to_message(rules);
  *resource.mutable_default_alerts() = to_message(defaults);
  *resource.mutable_limits() = to_message(care.limits);
  const std::vector<std::string> changed = differing_rules(rules, defaults);
  resource.mutable_changed_alerts()->Assign(changed.begin(), changed.end());
  const std::vector<std::string> off = rules_switched_off(rules, defaults);
  resource.mutable_alerts_off()->Assign(off.begin(), off.end());
  resource.clear_bounds();
  for (const LimitBound& bound : usual.site->bounds) {
    if (bound.holds_for(profile)) *resource.add_bounds() = to_message(bound);
  }
  *resource.mutable_longest_standby() = to_message(usual.site->longest_standby);
}

}  // namespace vitals
