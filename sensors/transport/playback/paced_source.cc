#include "sensors/transport/playback/paced_source.h"

#include "pipeline/core/error.h"
#include "sensors/transport/io/backoff.h"
#include "sensors/transport/io/timer.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime longest_played_silence = 2s;
// A source that is late catches up by this much signal, and then lets other sensors have a turn.
constexpr FrameTime longest_turn = 500ms;

class PacedSource : public Source {
 public:
  PacedSource(const boost::asio::any_io_executor& executor, double speed,
              std::function<Playback()> open)
      : timer_(executor), speed_(speed), open_(std::move(open)) {}

  void start(SourceEvents events) override {
    events_ = std::move(events);
    timer_.after(0s, [this] { begin(); });
  }

  void stop(std::function<void()> done) override {
    is_stopped_ = true;
    timer_.after(0s, std::move(done));
  }

 private:
  void begin() {
    origin_ = reached_;
    began_ = Timer::Clock::now();
    playback_ = {};
    if (read_next()) await_frame();
  }

  // Whether a frame follows in good time. If none does, it has seen to what comes next.
  bool read_next() {
    try {
      const bool is_first = !playback_.frames;
      if (is_first) playback_ = open_();
      next_ = playback_.frames->next();
      if (!next_) {
        go_offline("the recording has ended; set `loop: true` to repeat it");
        return false;
      }
      next_->restarted |= is_first && origin_ > 0s;
    } catch (const std::exception& error) {
      timer_.after(backoff_.next(), [this] { begin(); });
      go_offline(error.what());
      return false;
    }
    next_->time += origin_;
    if (next_->time - reached_ <= longest_played_silence) return true;
    timer_.at(due(reached_ + longest_played_silence), [this] {
      await_frame();
      go_offline("the recording has a gap here");
    });
    return false;
  }

  void await_frame() {
    timer_.at(next_due(), [this] {
      const FrameTime turn_ends = next_->time + longest_turn;
      do {
        deliver();
        if (is_stopped_ || !read_next()) return;
      } while (reached_ < turn_ends && next_due() <= Timer::Clock::now());
      await_frame();
    });
  }

  void deliver() {
    problem_.clear();
    if (!std::exchange(is_online_, true)) events_.on_online(playback_.info);
    reached_ = next_->time_of_row(next_->rows());
    if (!is_stopped_) events_.on_frame(*next_);
  }

  void go_offline(const std::string& problem) {
    is_online_ = false;
    if (std::exchange(problem_, problem) != problem) events_.on_offline(problem);
  }

  Timer::Clock::time_point next_due() const { return due(next_->time_of_row(next_->rows() - 1)); }

  Timer::Clock::time_point due(FrameTime time) const {
    return began_ + from_seconds(to_seconds(time - origin_) / speed_);
  }

  Timer timer_;
  double speed_;
  std::function<Playback()> open_;
  SourceEvents events_;
  Backoff backoff_;
  Playback playback_;
  std::optional<Frame> next_;
  Timer::Clock::time_point began_;
  FrameTime origin_{};   // the frame time at began_
  FrameTime reached_{};  // the end of the frames delivered
  std::string problem_;
  bool is_online_ = false;
  bool is_stopped_ = false;
};

}  // namespace

std::unique_ptr<Source> make_paced_source(const boost::asio::any_io_executor& executor,
                                          double speed, std::function<Playback()> open) {
  return std::make_unique<PacedSource>(executor, speed, std::move(open));
}

}  // namespace vitals
