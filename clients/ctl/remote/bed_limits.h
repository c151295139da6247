#pragma once

#include "clients/ctl/remote/actions.h"
#include "clients/ctl/remote/cells.h"

namespace vitals::remote {

struct LimitsOptions {
  std::vector<std::string> assignments{};  // "SETTING=VALUE"
  bool reset = false;
};

// Changes a bed's limits or, with nothing to change, shows them. Throws Error.
void limits(const Session& session, const BedChange& change, const LimitsOptions& options);

// Adds "SETTING=VALUE" to `changed`, unless the value is "default". Returns the setting's path.
std::string assign_limit(const std::string& assignment, v1::AlertSettings& changed);

// The patient's limits, and any other that differs from its default.
Table limit_table(const v1::Bed& bed);

}  // namespace vitals::remote
