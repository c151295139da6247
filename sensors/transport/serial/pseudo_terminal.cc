#include "sensors/transport/serial/pseudo_terminal.h"

#include <array>
#include <cerrno>
#include <cstdlib>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "pipeline/core/error.h"
#include "sensors/transport/serial/serial_port.h"

namespace vitals {
namespace {

namespace fs = std::filesystem;

void require(bool succeeded) {
  if (succeeded) return;
  throw Error(Error::Kind::unavailable,
              "cannot make a pseudo-terminal: " + std::generic_category().message(errno));
}

Descriptor open_master() {
  Descriptor master(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
  require(master && grantpt(master.get()) == 0 && unlockpt(master.get()) == 0);
  return master;
}

fs::path port_of(int master) {
  std::array<char, 64> name{};
  require(ptsname_r(master, name.data(), name.size()) == 0);
  return name.data();
}

void make_link(const fs::path& link, const fs::path& port) {
  std::error_code error;
  // An emulator that was killed leaves its link behind.
  if (read_symlink(link, error).parent_path() == port.parent_path()) remove(link, error);
  create_symlink(port, link, error);
  if (!error) return;
  throw Error(Error::Kind::failed_precondition,
              fmt::format("cannot make the link {}: {}; choose another path", link.string(),
                          error.message()));
}

}  // namespace

PseudoTerminal::PseudoTerminal(const boost::asio::any_io_executor& executor, fs::path link,
                               std::function<void(ByteView)> on_bytes)
    : channel_(executor, open_master(), {std::move(on_bytes), [](const std::string&) {}}),
      port_(port_of(channel_.descriptor())),
      link_(std::move(link)),
      held_open_(open(port_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)) {
  // A closed port would not echo, so the one that is held open must not.
  termios settings{};
  require(held_open_ && tcgetattr(held_open_.get(), &settings) == 0);
  cfmakeraw(&settings);
  require(tcsetattr(held_open_.get(), TCSANOW, &settings) == 0);
  const winsize size{.ws_xpixel = mark, .ws_ypixel = mark};
  require(ioctl(held_open_.get(), TIOCSWINSZ, &size) == 0);
  if (!link_.empty()) make_link(link_, port_);
}

PseudoTerminal::~PseudoTerminal() {
  std::error_code ignored;
  if (!link_.empty() && read_symlink(link_, ignored) == port_) remove(link_, ignored);
}

std::optional<uint32_t> PseudoTerminal::baud() const { return baud_of(held_open_.get()); }

}  // namespace vitals
