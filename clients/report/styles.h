#pragma once

#include <string_view>

// The pages' CSS. On paper each part has a bounded height, so that the whole fits on A4 and Letter.
namespace vitals::report {

extern const std::string_view common_style;
// These two are the nurse station's.
extern const std::string_view dark_colours;
extern const std::string_view night_colours;
extern const std::string_view report_style;
extern const std::string_view handover_style;

}  // namespace vitals::report
