#include "sensors/sim/program/line_input.h"

#include <array>

#include <poll.h>
#include <unistd.h>

namespace vitals::sim {

using namespace std::chrono_literals;

LineInput::LineInput(const boost::asio::any_io_executor& executor,
                     std::function<void(const std::string&)> on_line)
    : timer_(executor), on_line_(std::move(on_line)) {
  timer_.after(0s, [this] { poll_input(); });
}

// Asio would make the descriptor non-blocking, and with it the terminal that the shell shares.
void LineInput::poll_input() {
  constexpr size_t longest_line = 200;
  timer_.after(50ms, [this] { poll_input(); });
  // Reading a terminal from the background would suspend the process.
  const pid_t foreground = tcgetpgrp(STDIN_FILENO);
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  if ((foreground >= 0 && foreground != getpgrp()) || poll(&input, 1, 0) != 1) return;
  std::array<char, 256> buffer{};
  const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
  if (count <= 0) {
    timer_.cancel();
    return on_line_(line_);
  }
  for (const char c : std::string_view(buffer.data(), static_cast<size_t>(count))) {
    if (c == '\n') {
      on_line_(std::exchange(line_, {}));
    } else if (line_.size() < longest_line) {
      line_ += c;
    }
  }
}

}  // namespace vitals::sim
