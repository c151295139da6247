#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "sensors/core/source_type.h"
#include "sensors/drivers/x4m03/session.h"
#include "sensors/formats/x4/sequencer.h"
#include "sensors/transport/io/backoff.h"

namespace vitals::x4 {
namespace {

using namespace std::chrono_literals;
using Clock = Timer::Clock;

constexpr Clock::duration shortest_timeout = 2s;
// A module that fails again sooner than this does not earn a quick retry.
constexpr Clock::duration proven_after = 5s;

// Keeps a session going, and judges the module by the frames that it delivers.
class X4m03Source : public Source {
 public:
  X4m03Source(Settings settings, const boost::asio::any_io_executor& executor)
      : settings_(std::move(settings)), executor_(executor), timer_(executor) {}

  void start(SourceEvents events) override {
    events_ = std::move(events);
    timer_.after(0s, [this] { connect(); });
  }

  void stop(std::function<void()> done) override {
    is_stopped_ = true;
    close_session(std::move(done));
  }

 private:
  void connect() {
    try {
      session_.emplace(executor_, settings_,
                       Session::Handlers{std::bind_front(&X4m03Source::on_started, this),
                                         std::bind_front(&X4m03Source::on_record, this),
                                         std::bind_front(&X4m03Source::fail, this)});
    } catch (const Error& error) {
      fail(error.what());
    }
  }

  void on_started(const FrameFormat& format, const DeviceInfo& info) {
    info_ = info;
    timeout_ = std::max(shortest_timeout, from_seconds(4 / format.rate_hz));
    // The counter starts anew, so only the steady clock knows how long the module was away.
    FrameTime start{};
    if (last_frame_) {
      start = std::max(sequencer_.next_time(),
                       last_frame_->time + (Clock::now() - last_frame_->arrival));
    }
    sequencer_.begin(format, start);
    note_progress();
    watch();
  }

  void on_record(const Record& record) {
    const auto frame = sequencer_.accept(record);
    if (!frame) return;
    note_progress();
    last_frame_ = {frame->time, progress_at_};
    if (!online_since_) {
      online_since_ = progress_at_;
      problem_.clear();
      events_.on_online(info_);
    }
    if (!is_stopped_) events_.on_frame(*frame);
  }

  void note_progress() {
    progress_at_ = Clock::now();
    counts_at_progress_ = sequencer_.counts();
  }

  void watch() {
    timer_.at(progress_at_ + timeout_, [this, seen = progress_at_] {
      if (progress_at_ != seen) return watch();
      // If it was this process that stalled, frames are waiting to be read.
      timer_.after(100ms, [this, seen] { progress_at_ != seen ? watch() : fail(diagnosis()); });
    });
  }

  std::string diagnosis() const {
    if (sequencer_.counts().unsound > counts_at_progress_.unsound + 1) {
      return "the module's frames are the wrong size, all zero or out of range; if this lasts, "
             "change `frame_end_m` a little or update its firmware";
    }
    if (sequencer_.counts().repeated > counts_at_progress_.repeated + 1) {
      return "the module keeps repeating the same frames; if this lasts, unplug it and plug it in "
             "again";
    }
    return "the module sends no frames; if this lasts, check its cable and power supply";
  }

  void fail(const std::string& problem) {
    if (online_since_ && progress_at_ - *online_since_ > proven_after) backoff_.reset();
    online_since_.reset();
    // The port is closed before it is opened again, or a replugged module would get a new name.
    close_session([this] { timer_.after(backoff_.next(), [this] { connect(); }); });
    if (std::exchange(problem_, problem) != problem) events_.on_offline(problem);
  }

  void close_session(std::function<void()> then) {
    if (!session_) return timer_.after(0s, std::move(then));
    timer_.cancel();
    session_->close([this, then = std::move(then)] {
      session_.reset();
      then();
    });
  }

  struct Arrival {
    FrameTime time;
    Clock::time_point arrival;
  };

  Settings settings_;
  boost::asio::any_io_executor executor_;
  Timer timer_;  // for the next attempt, or as the watchdog of a stream
  SourceEvents events_;
  Backoff backoff_;
  std::optional<Session> session_;
  Sequencer sequencer_{{.longest_gap_s = 60, .largest_value = 1, .remembered_frames = 32}};
  DeviceInfo info_;
  Clock::duration timeout_{};
  Clock::time_point progress_at_;
  Sequencer::Counts counts_at_progress_;
  std::optional<Arrival> last_frame_;
  std::optional<Clock::time_point> online_since_;
  std::string problem_;
  bool is_stopped_ = false;
};

SourceTraits check(const v1::SensorConfig& sensor) {
  settings_of(sensor);
  return {SensorKind::uwb, Provenance::device};
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  return std::make_unique<X4m03Source>(settings_of(sensor), executor);
}

const bool registered = register_source({"x4m03", check, make});

}  // namespace
}  // namespace vitals::x4
