#pragma once

#include "vitals/v1/bed_config.pb.h"

namespace vitals {

// The settings with every default filled in. Throws Error, whose field() is a path from them.
v1::AlertSettings effective_alerts(const v1::AlertSettings& given);

}  // namespace vitals
