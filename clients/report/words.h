#pragma once

#include <string>

namespace vitals::report {

// "48 s", "12 min" or "7 h 05 min".
std::string length_words(double length_s);

}  // namespace vitals::report
