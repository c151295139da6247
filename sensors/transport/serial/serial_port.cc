#include "sensors/transport/serial/serial_port.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <grp.h>
#include <linux/major.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>

#include "pipeline/core/error.h"
#include "sensors/transport/serial/pseudo_terminal.h"

namespace vitals {
namespace {

struct Speed {
  uint32_t baud;
  speed_t code;
};

constexpr std::array<Speed, 14> speeds{{{9600, B9600},
                                        {19200, B19200},
                                        {38400, B38400},
                                        {57600, B57600},
                                        {115200, B115200},
                                        {230400, B230400},
                                        {460800, B460800},
                                        {500000, B500000},
                                        {576000, B576000},
                                        {921600, B921600},
                                        {1000000, B1000000},
                                        {2000000, B2000000},
                                        {3000000, B3000000},
                                        {4000000, B4000000}}};

unsigned major_number(int descriptor) {
  struct stat status{};
  return fstat(descriptor, &status) == 0 ? major(status.st_rdev) : 0;
}

bool is_pseudo_terminal(int descriptor) {
  const unsigned number = major_number(descriptor);
  return number >= UNIX98_PTY_SLAVE_MAJOR &&
         number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

std::string owning_group(const std::string& device) {
  struct stat status{};
  group entry{};
  group* found = nullptr;
  std::array<char, 4096> strings{};
  if (stat(device.c_str(), &status) == 0 && status.st_gid != 0) {
    getgrgid_r(status.st_gid, &entry, strings.data(), strings.size(), &found);
  }
  return found != nullptr ? found->gr_name : "dialout";
}

void configure(int descriptor, const std::string& device, LineSettings line) {
  const auto speed = std::ranges::find(speeds, line.baud, &Speed::baud);
  const bool is_standard = speed != speeds.end();
  termios settings{};
  if (tcgetattr(descriptor, &settings) == 0) {
    cfmakeraw(&settings);
    settings.c_iflag &= ~(IXOFF | IXANY);
    settings.c_cflag &= ~(CSTOPB | CRTSCTS | PARODD);
    settings.c_cflag |= CLOCAL | CREAD;
    // A pseudo-terminal refuses parity.
    if (line.has_odd_parity && !is_pseudo_terminal(descriptor)) settings.c_cflag |= PARENB | PARODD;
    cfsetspeed(&settings, is_standard ? speed->code : B9600);
    if (tcsetattr(descriptor, TCSANOW, &settings) == 0 &&
        ((is_standard && baud_of(descriptor) == line.baud) || set_baud_of(descriptor, line.baud))) {
      return;
    }
  }
  throw Error(Error::Kind::unavailable,
              fmt::format("{} cannot be set to {} baud; choose another speed", device, line.baud));
}

Descriptor open_port(const std::string& device, LineSettings line) {
  Descriptor port(open(device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  // The lock comes first, so that a port which another sensor is using keeps its settings.
  if (!port || isatty(port.get()) == 0 || flock(port.get(), LOCK_EX | LOCK_NB) != 0) {
    const int cause = errno;
    throw Error(Error::Kind::unavailable, explain_open_failure(device, cause));
  }
  configure(port.get(), device, line);
  // This keeps out programs that do not lock. On a pseudo-terminal it would outlast a crash.
  if (!is_pseudo_terminal(port.get())) ioctl(port.get(), TIOCEXCL);
  tcflush(port.get(), TCIOFLUSH);
  return port;
}

}  // namespace

std::vector<uint32_t> baud_rates() {
  std::vector<uint32_t> rates(speeds.size());
  std::ranges::transform(speeds, rates.begin(), &Speed::baud);
  return rates;
}

std::optional<std::string> usb_id(const std::filesystem::path& device,
                                  const std::filesystem::path& tty_class) {
  std::error_code error;
  const auto name = canonical(device, error).filename();
  auto folder = canonical(tty_class / name / "device", error);
  // The port belongs to an interface, which belongs to the USB device.
  for (int level = 0; level < 3 && !error; ++level, folder = folder.parent_path()) {
    std::string vendor;
    std::string product;
    if (std::ifstream(folder / "idVendor") >> vendor &&
        std::ifstream(folder / "idProduct") >> product) {
      return fmt::format("{}:{}", vendor, product);
    }
  }
  return std::nullopt;
}

std::string explain_open_failure(const std::string& device, int error_number) {
  switch (error_number) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
      return fmt::format(
          "{} is not there; plug the device in, or look for its port under "
          "/dev/serial/by-path",
          device);
    case EACCES:
    case EPERM:
      return fmt::format(
          "no permission to open {}; add this user to the group '{}' and start again", device,
          owning_group(device));
    case EBUSY:
    case EWOULDBLOCK:
      return fmt::format(
          "{0} is in use by another program or sensor; `fuser -v {0}` shows which. "
          "ModemManager holds a new port for a few seconds",
          device);
    case ENOTTY:
    case EISDIR:
      return fmt::format("{} is not a serial port; name one such as /dev/ttyACM0", device);
    default:
      return fmt::format("cannot open {}: {}; check the cable and `dmesg`", device,
                         std::generic_category().message(error_number));
  }
}

SerialPort::SerialPort(const boost::asio::any_io_executor& executor, const std::string& device,
                       LineSettings line, Channel::Handlers handlers)
    : device_(device), channel_(executor, open_port(device, line), std::move(handlers)) {}

// Closing would otherwise wait up to 30 s for a dead device to take what is left.
SerialPort::~SerialPort() { tcflush(channel_.descriptor(), TCOFLUSH); }

void SerialPort::set_baud(uint32_t baud) { configure(channel_.descriptor(), device_, {baud}); }

bool SerialPort::is_emulated() const {
  winsize size{};
  return ioctl(channel_.descriptor(), TIOCGWINSZ, &size) == 0 &&
         size.ws_xpixel == PseudoTerminal::mark && size.ws_ypixel == PseudoTerminal::mark;
}

bool SerialPort::has_line_speed() const {
  constexpr unsigned usb_modem_major = 166;
  return !is_pseudo_terminal(channel_.descriptor()) &&
         major_number(channel_.descriptor()) != usb_modem_major;
}

}  // namespace vitals
