#pragma once

#include <cstdint>
#include <optional>

// The kernel's own interface takes any speed, such as 250000. Its header clashes with <termios.h>.
namespace vitals {

// False if the terminal cannot come within 2 % of it.
bool set_baud_of(int descriptor, uint32_t baud);
// Empty unless it is a terminal.
std::optional<uint32_t> baud_of(int descriptor);

}  // namespace vitals
