#pragma once

#include <optional>
#include <string>

#include "pipeline/core/moment.h"
#include "server/config/configurator.h"

namespace vitals {

// An admin can also give a patient's name, profile and limits to the bed itself, over the API.
// These take that out of the bed's entry in `settings`.

// The settings of its physiological alerts become the file's again.
void put_back_limits(const Configurator& configurator, const std::string& bed_id,
                     Settings& settings);
// Its display name and its profile become what they were at admission. If it has no stay, the name
// becomes the file's.
void put_back_identity(const Configurator& configurator, const std::string& bed_id,
                       std::optional<WallTime> admitted, Settings& settings);

}  // namespace vitals
