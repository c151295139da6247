#pragma once

#include "pipeline/beds/limits.h"
#include "vitals/v1/bed_config.pb.h"

// A bed's alert settings as messages. A row of the rule table finds its part by name. Each function
// that reads a message throws Error, whose field() is a path from that message.
namespace vitals {

v1::AlertSettings to_message(const AlertRules& rules);
v1::AlertSettings to_message(const GivenRules& rules);
v1::Profile to_message(Profile profile);
v1::LimitBound to_message(const LimitBound& bound);

// Empty if it is unspecified.
std::optional<Profile> profile_in(v1::Profile named);
// Only those of which something is set.
GivenRules given_rules_in(const v1::AlertSettings& settings);
// Fills in the profile's defaults.
AlertRules to_rules(const v1::AlertSettings& given, Profile profile = Profile::adult);

// For a bed that has no settings of its own.
UsualRules usual_rules_of(const v1::BedDefaults& site);
// What the bed says, on top of the above.
UsualRules usual_rules_of(const v1::BedConfig& bed, const UsualRules& of_site);

}  // namespace vitals
