#include "server/sinks/relay/output_line.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/gpio.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "pipeline/core/error.h"
#include "sensors/transport/io/files.h"
#include "sensors/transport/serial/serial_port.h"

namespace vitals::relay {
namespace {

Error line_failure(const std::string& device, std::string_view what, std::string_view advice) {
  return {Error::Kind::unavailable, fmt::format("cannot {} {} ({}); {}", what, device,
                                                std::generic_category().message(errno), advice)};
}

// By the kernel's own interface, since libgpiod's changed whole between the versions in use.
Descriptor claim_gpio(const std::string& device, const v1::RelayConfig::Gpio& gpio) {
  const Descriptor chip(open(device.c_str(), O_RDWR | O_CLOEXEC));
  if (!chip) {
    throw line_failure(device, "open", "check 'gpio.chip', and that the daemon's user may use it");
  }
  gpio_v2_line_request request{};
  request.offsets[0] = gpio.line();
  request.num_lines = 1;
  request.config.flags =
      GPIO_V2_LINE_FLAG_OUTPUT | (gpio.active_low() ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0);
  std::ranges::copy(std::string_view("vitalsd"), std::begin(request.consumer));
  if (ioctl(chip.get(), GPIO_V2_GET_LINE_IOCTL, &request) == 0) return Descriptor(request.fd);
  throw line_failure(device, fmt::format("claim line {} of", gpio.line()),
                     "`gpioinfo` shows the lines and who has them");
}

Descriptor claim_serial_port(const std::string& device) {
  Descriptor port(open(device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!port) throw Error(Error::Kind::unavailable, explain_open_failure(device, errno));
  // The lines fall at the last close, so nobody else may hold the port.
  termios settings{};
  if (flock(port.get(), LOCK_EX | LOCK_NB) == 0 && ioctl(port.get(), TIOCEXCL) == 0 &&
      tcgetattr(port.get(), &settings) == 0) {
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | HUPCL | CLOCAL) & ~CRTSCTS;
    if (tcsetattr(port.get(), TCSANOW, &settings) == 0) return port;
  }
  throw line_failure(device, "claim", "give a serial port that nothing else uses");
}

// Empty unless systemd runs this.
std::string start_of_notes() {
  const char* folder = secure_getenv("RUNTIME_DIRECTORY");
  return folder == nullptr ? "" : fmt::format("{}/gpio-", folder);
}

}  // namespace

OutputLine::OutputLine(const v1::RelayConfig& config)
    : is_gpio_(config.has_gpio()),
      device_(device_of(config)),
      descriptor_(is_gpio_ ? claim_gpio(device_, config.gpio()) : claim_serial_port(device_)) {
  set(false);
}

OutputLine::~OutputLine() {
  try_to_set(false);
  if (!is_gpio_) ioctl(descriptor_.get(), TIOCNXCL);
}

bool OutputLine::try_to_set(bool is_on) const {
  if (is_gpio_) {
    gpio_v2_line_values values{.bits = is_on ? 1U : 0U, .mask = 1};
    return ioctl(descriptor_.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0;
  }
  const int lines = TIOCM_DTR | TIOCM_RTS;
  return ioctl(descriptor_.get(), is_on ? TIOCMBIS : TIOCMBIC, &lines) == 0;
}

void OutputLine::set(bool is_on) {
  if (try_to_set(is_on)) return;
  throw line_failure(device_, "switch", "check that it is plugged in, and has such a line");
}

std::string device_of(const v1::RelayConfig& config) {
  if (config.has_serial()) return config.serial().device();
  return config.gpio().chip().empty() ? "/dev/gpiochip0" : config.gpio().chip();
}

void note_gpio_line(const v1::RelayConfig& config) {
  const std::string start = start_of_notes();
  if (start.empty() || !config.has_gpio()) return;
  std::string chip = device_of(config);
  std::ranges::replace(chip, '/', '-');
  const std::string path = fmt::format("{}{}{}", start, config.gpio().line(), chip);
  write_all(create_file(path), config.SerializeAsString(), path);
}

void switch_off_noted_lines() {
  const std::string start = start_of_notes();
  if (start.empty()) return;
  std::string problems;
  for (const std::filesystem::path& note : files_starting_with(start)) {
    try {
      v1::RelayConfig config;
      if (config.ParseFromString(read_whole_file(note)) && config.has_gpio()) {
        OutputLine(config).set(false);
      }
    } catch (const Error& error) {
      problems += fmt::format("{}{}", problems.empty() ? "" : "\n", error.what());
    }
  }
  if (!problems.empty()) throw Error(Error::Kind::unavailable, problems);
}

bool kernel_keeps_gpio_outputs(const std::filesystem::path& modules) {
  // A Pi 5 has both drivers, and the first has the header's pins.
  for (const char* driver : {"pinctrl_rp1", "pinctrl_bcm2835"}) {
    if (std::ifstream setting(modules / driver / "parameters/persist_gpio_outputs"); setting) {
      return setting.get() == 'Y';
    }
  }
  return false;
}

}  // namespace vitals::relay
