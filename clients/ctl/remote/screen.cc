#include "clients/ctl/remote/screen.h"

#include <atomic>
#include <csignal>
#include <cstdio>
#include <sstream>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "clients/ctl/remote/output.h"

namespace vitals::remote {
namespace {

// The alternate screen, no cursor and no wrapping; and the way back.
constexpr const char* enter = "\033[?1049h\033[?25l\033[?7l";
constexpr const char* leave = "\033[?7h\033[?25h\033[?1049l";
constexpr int usual_rows = 24;

std::atomic<bool> signalled = false;

int rows_on_screen() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 ? size.ws_row : usual_rows;
}

}  // namespace

Screen::Screen() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(number, [](int /*number*/) { signalled = true; });
  }
  std::signal(SIGTSTP, SIG_IGN);  // a suspended watch would leave old values on show
  print(enter);
}

Screen::~Screen() {
  std::fputs(leave, stdout);
  std::fflush(stdout);
}

void Screen::show(const std::string& text) {
  const int room = rows_on_screen() - 1;
  std::istringstream lines(text);
  std::string frame = "\033[H";
  int hidden = 0;
  int shown = 0;
  for (std::string line; std::getline(lines, line);) {
    if (shown < room) {
      frame += "\033[K" + line + '\n';
      ++shown;
    } else if (!line.empty()) {
      ++hidden;
    }
  }
  frame += "\033[J";
  if (hidden > 0) frame += fmt::format("{} more lines: enlarge the window, or name beds", hidden);
  print(frame);
}

bool Screen::interrupted() { return signalled; }

}  // namespace vitals::remote
