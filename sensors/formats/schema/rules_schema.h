#pragma once

#include "pipeline/beds/alert_rules.h"
#include "vitals/v1/bed_config.pb.h"

// A bed's alert settings as messages. A row of the rule table finds its part by name. Each function
// that reads a message throws Error, whose field() is a path from that message.
namespace vitals {

v1::AlertSettings to_message(const AlertRules& rules);
v1::Profile to_message(Profile profile);
// Fills in the profile's defaults.
AlertRules to_rules(const v1::AlertSettings& given, Profile profile = Profile::adult);

void check_bed_defaults(const v1::BedDefaults& site);
// What the bed says, or else the site, or else the profile.
Profile profile_of(const v1::BedConfig& bed, const v1::BedDefaults& site);
AlertRules rules_of(const v1::BedConfig& bed, const v1::BedDefaults& site);

}  // namespace vitals
