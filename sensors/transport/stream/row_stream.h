#pragma once

#include <chrono>
#include <span>

#include "sensors/transport/stream/connection.h"
#include "sensors/transport/stream/sample_clock.h"

namespace vitals {

// Turns rows without times into frames at their true rate, and holds back a stream that is stuck.
class RowStream {
 public:
  struct Settings {
    std::string sensor_id;
    std::shared_ptr<const FrameFormat> format;  // with the expected rate, or 0 if there is none
  };

  RowStream(Settings settings, std::function<void(Frame)> on_frame);

  // Whole rows, which have just arrived.
  void add(std::span<const float> rows);

  bool has_rows() const { return !last_row_.empty(); }
  // Such as "at 25 samples/s, not the expected 100".
  std::string pace() const;
  // Why rows that do arrive give no frames. Empty if it is that none arrive.
  std::optional<std::string> diagnosis() const;
  // For Connection::time_to_start, given how long the first row may take.
  std::chrono::milliseconds time_to_start(std::chrono::milliseconds first_row) const;

 private:
  using Clock = std::chrono::steady_clock;

  void follow_changes(std::span<const float> rows);
  void follow_rate();
  bool is_stuck() const;

  Settings settings_;
  std::function<void(Frame)> on_frame_;
  SampleClock clock_;
  Clock::time_point began_ = Clock::now();
  Clock::time_point arrived_at_;
  std::optional<Clock::time_point> changed_at_;
  std::vector<float> last_row_;
  Frame open_;
};

}  // namespace vitals
