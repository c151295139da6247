#pragma once

#include <memory>

#include "sensors/formats/recording/recording.h"

namespace vitals {

// A belt gives volts or counts, but the chest graph has limits in millimetres. This scales `belt`
// by one factor, so that its usual breath is of an ordinary size. It finds that breath by reading
// `survey`, which is the same file opened once more.
std::unique_ptr<Recording> scaled_to_millimetres(std::unique_ptr<Recording> belt,
                                                 Recording& survey);

}  // namespace vitals
