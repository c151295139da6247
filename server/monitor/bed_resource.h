#pragma once

#include <string>

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/limits.h"
#include "vitals/v1/bed_service.pb.h"

namespace vitals {

std::string etag_of(const Care& care);

// Fills in the stay, and all that the bed's settings and its operators' changes come to.
void describe_care(const UsualRules& usual, const Care& care, v1::Bed& resource);

}  // namespace vitals
