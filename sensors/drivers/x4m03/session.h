#pragma once

#include <vector>

#include "sensors/drivers/x4m03/link.h"
#include "sensors/drivers/x4m03/setup.h"

namespace vitals::x4 {

// One connection to a module, in whatever state it is found: gets its attention, sets it up and
// passes on its records. Handlers must not destroy the session.
class Session {
 public:
  struct Handlers {
    std::function<void(const FrameFormat&, const DeviceInfo&)> on_started;
    std::function<void(const Record&)> on_record;
    // The last call.
    std::function<void(const std::string& problem)> on_failure;
  };

  // Throws Error if the port cannot be used.
  Session(const boost::asio::any_io_executor& executor, const Settings& settings,
          Handlers handlers);

  // Stops the radar if it still listens, which closing the port would not. No handler is called
  // after this. `done` may destroy the session; a second call replaces it.
  void close(std::function<void()> done);

 private:
  enum class Phase { pinging, setting_up, streaming, failed, closing };
  struct Attempt {
    uint32_t baud;
    bool unjams;
  };

  void ping(size_t attempt);
  void ping(size_t attempt, int tries_left);
  void on_pong(Pong pong);
  void change_baud();
  void set_up();
  void on_record(const Record& record);
  void fail(const std::string& problem);
  void finish_closing();
  // Runs `action`, and fails the session if it throws.
  void guarded(const std::function<void()>& action);

  Settings settings_;
  Handlers handlers_;
  Setup setup_;
  Link link_;
  Timer closing_timer_;
  std::vector<Attempt> attempts_;
  Phase phase_ = Phase::pinging;
  bool is_listening_ = false;
  std::vector<Record> early_records_;  // those that come before the rate has been read back
  std::function<void()> on_closed_;
};

}  // namespace vitals::x4
