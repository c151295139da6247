#pragma once

#include <optional>
#include <string>

#include "pipeline/core/moment.h"
#include "server/config/configurator.h"

namespace vitals {

// An admin can also give a patient's name and limits to the bed itself, over the API. This is what
// the settings become without those: the limits are the file's again, and the display name is what
// it was at admission, or the file's if the bed has no stay.
Settings without_patient_settings(const Configurator& configurator, const std::string& bed_id,
                                  std::optional<WallTime> admitted);

}  // namespace vitals
