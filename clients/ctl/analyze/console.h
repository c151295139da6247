#pragma once

#include <chrono>
#include <functional>
#include <ostream>
#include <string>
#include <utility>

namespace vitals::analyze {

// Warnings, and a line of progress that appears only once the work has taken a while.
class Console {
 public:
  Console(std::ostream& stream, bool shows_progress)
      : stream_(stream), shows_progress_(shows_progress) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_progress(); }

  void say(const std::string& line) {
    erase_progress();
    stream_ << line << '\n';
  }
  void warn(const std::string& text) { say("warning: " + text); }

  // `line` is called only when it is time to draw it.
  void show_progress(const std::function<std::string()>& line) {
    if (!shows_progress_ || Clock::now() < next_update_) return;
    next_update_ = Clock::now() + std::chrono::milliseconds(200);
    stream_ << '\r' << line() << std::flush;
    has_progress_line_ = true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void erase_progress() {
    if (std::exchange(has_progress_line_, false)) stream_ << "\r\x1B[K" << std::flush;
  }

  std::ostream& stream_;
  bool shows_progress_;
  bool has_progress_line_ = false;
  Clock::time_point next_update_ = Clock::now() + std::chrono::milliseconds(500);
};

}  // namespace vitals::analyze
