#include <optional>

#include "pipeline/core/error.h"
#include "sensors/transport/io/backoff.h"
#include "sensors/transport/io/timer.h"
#include "sensors/transport/stream/connection.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using Clock = Timer::Clock;

constexpr Clock::duration longest_silence = 2s;
// A device that fails again sooner than this does not earn a quick retry.
constexpr Clock::duration proven_after = 5s;

class ConnectedSource : public Source {
 public:
  ConnectedSource(const boost::asio::any_io_executor& executor, Connector connect)
      : timer_(executor), connect_(std::move(connect)) {}

  void start(SourceEvents events) override {
    events_ = std::move(events);
    timer_.after(0s, [this] { connect(); });
  }

  void stop(std::function<void()> done) override { disconnect(std::move(done)); }

 private:
  void connect() {
    is_live_ = true;
    progress_at_ = Clock::now();
    try {
      connection_ = connect_({std::bind_front(&ConnectedSource::on_frame, this),
                              std::bind_front(&ConnectedSource::fail, this)});
      watch();
    } catch (const std::exception& error) {
      fail(error.what());
    }
  }

  void on_frame(Frame frame) {
    if (!is_live_) return;
    const auto now = Clock::now();
    if (!online_since_) {
      // Only the steady clock knows how long the device was away.
      const FrameTime start = last_frame_at_ ? end_ + (now - *last_frame_at_) : 0s;
      origin_ = start - frame.time;
      frame.restarted = last_frame_at_.has_value();
      online_since_ = now;
      problem_.clear();
    }
    frame.time += origin_;
    end_ = frame.time_of_row(frame.rows());
    last_frame_at_ = progress_at_ = now;
    if (std::exchange(format_, frame.format) != frame.format) {
      watch();
      events_.on_online(connection_->info());
    }
    if (is_live_) events_.on_frame(frame);
  }

  Clock::time_point deadline() const {
    return progress_at_ + (online_since_ ? longest_silence : connection_->time_to_start());
  }

  void watch() {
    timer_.at(deadline(), [this] {
      if (Clock::now() < deadline()) return watch();
      // If it was this process that stalled, data are waiting to be read.
      timer_.after(
          300ms, [this] { Clock::now() < deadline() ? watch() : fail(connection_->diagnosis()); });
    });
  }

  void fail(const std::string& problem) {
    if (!is_live_) return;
    if (online_since_ && progress_at_ - *online_since_ > proven_after) backoff_.reset();
    online_since_.reset();
    format_.reset();
    // It is closed before it is opened again, or a replugged device would get a new name.
    disconnect([this] { timer_.after(backoff_.next(), [this] { connect(); }); });
    if (std::exchange(problem_, problem) != problem) events_.on_offline(problem);
  }

  void disconnect(std::function<void()> then) {
    if (std::exchange(is_live_, false) && connection_) connection_->leave();
    await_leaving(Clock::now() + 1s, std::move(then));
  }

  void await_leaving(Clock::time_point limit, std::function<void()> then) {
    timer_.after(10ms, [this, limit, then = std::move(then)] {
      if (connection_ && !connection_->has_left() && Clock::now() < limit) {
        return await_leaving(limit, then);
      }
      connection_.reset();
      then();
    });
  }

  Timer timer_;  // for the next attempt, or as the watchdog of a stream
  Connector connect_;
  SourceEvents events_;
  Backoff backoff_;
  std::unique_ptr<Connection> connection_;
  bool is_live_ = false;  // what the connection reports still counts
  std::shared_ptr<const FrameFormat> format_;
  FrameTime origin_{};  // of the connection's times
  FrameTime end_{};     // of the frames delivered
  Clock::time_point progress_at_;
  std::optional<Clock::time_point> last_frame_at_;
  std::optional<Clock::time_point> online_since_;
  std::string problem_;
};

}  // namespace

std::unique_ptr<Source> make_connected_source(const boost::asio::any_io_executor& executor,
                                              Connector connect) {
  return std::make_unique<ConnectedSource>(executor, std::move(connect));
}

}  // namespace vitals
