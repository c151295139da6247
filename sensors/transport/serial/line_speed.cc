#include "sensors/transport/serial/line_speed.h"

#include <cmath>

#include <asm/termbits.h>
#include <sys/ioctl.h>

namespace vitals {

bool set_baud_of(int descriptor, uint32_t baud) {
  termios2 settings{};
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return false;
  settings.c_cflag = (settings.c_cflag & ~(CBAUD | CIBAUD)) | BOTHER;
  settings.c_ispeed = settings.c_ospeed = baud;
  return ioctl(descriptor, TCSETS2, &settings) == 0 &&
         std::abs(static_cast<double>(baud_of(descriptor).value_or(0)) / baud - 1) < 0.02;
}

std::optional<uint32_t> baud_of(int descriptor) {
  termios2 settings{};
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return std::nullopt;
  return settings.c_ospeed;
}

}  // namespace vitals
