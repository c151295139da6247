#include "tests/bench/emulated_radars.h"

#include <array>
#include <atomic>
#include <deque>
#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>

#include "sensors/sim/scene/uwb_radar.h"
#include "sensors/sim/x4m03/emulator.h"
#include "sensors/x4m03/protocol/commands.h"

namespace vitals::test {
namespace {

using WallTime = EmulatedRadars::WallTime;
using SendTimes = std::array<std::atomic<WallTime>, 64>;

std::vector<Frame> render_scene() {
  constexpr size_t frames = 10'000;
  sim::UwbScene scene{sim::Script()};
  std::vector<Frame> all;
  while (all.size() < frames) all.push_back(*scene.next());
  return all;
}

class LoopFeed : public sim::Feed {
 public:
  LoopFeed(const std::vector<Frame>& frames, size_t radar, SendTimes& sent)
      : frames_(frames), radar_(radar), sent_(sent) {}

  FrameFormat format(const FrameFormat& /*wanted*/) const override { return *frames_[0].format; }
  void start(const FrameFormat& /*format*/, FrameTime /*idle*/) override {}
  std::string_view build() const override { return x4::simulation_build; }

  // The emulator asks for a frame as soon as it has sent the one before.
  std::optional<Frame> next() override {
    sent_.at(count_ % sent_.size()) = std::chrono::system_clock::now();
    Frame frame = frames_[count_ % frames_.size()];
    // Real radars are not switched on in the same instant, so their seconds do not line up.
    if (count_++ == 0) frame.lost_before = radar_ % 17;
    return frame;
  }

 private:
  const std::vector<Frame>& frames_;
  size_t radar_;
  SendTimes& sent_;
  size_t count_ = 0;
};

}  // namespace

struct EmulatedRadars::Rig {
  std::vector<Frame> frames = render_scene();
  std::deque<SendTimes> sent;
  boost::asio::io_context context{1};
  std::deque<sim::X4m03Emulator> emulators;
  std::jthread thread;
};

EmulatedRadars::EmulatedRadars(const std::filesystem::path& folder, size_t count, double speed)
    : rig_(std::make_unique<Rig>()) {
  for (size_t radar = 0; radar < count; ++radar) {
    rig_->emulators.emplace_back(
        rig_->context.get_executor(),
        std::make_unique<LoopFeed>(rig_->frames, radar, rig_->sent.emplace_back()),
        sim::X4m03Emulator::Options{folder / ("port" + std::to_string(radar)), speed});
  }
  rig_->thread = std::jthread([this] { rig_->context.run(); });
}

EmulatedRadars::~EmulatedRadars() { rig_->context.stop(); }

WallTime EmulatedRadars::last_sent_before(size_t radar, WallTime time) const {
  WallTime last{};
  for (const WallTime sent : rig_->sent.at(radar)) {
    if (sent <= time) last = std::max(last, sent);
  }
  return last;
}

}  // namespace vitals::test
