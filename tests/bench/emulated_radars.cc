#include "tests/bench/emulated_radars.h"

#include <atomic>
#include <deque>
#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>

#include "sensors/drivers/x4m03/commands.h"
#include "sensors/sim/emulators/x4m03/emulator.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals::test {
namespace {

using WallTime = EmulatedRadars::WallTime;

std::vector<Frame> render_scene() {
  constexpr size_t frames = 10'000;
  sim::UwbScene scene{sim::Script()};
  std::vector<Frame> all;
  while (all.size() < frames) all.push_back(*scene.next());
  return all;
}

class LoopFeed : public sim::Feed {
 public:
  LoopFeed(const std::vector<Frame>& frames, std::atomic<WallTime>& started)
      : frames_(frames), started_(started) {}

  FrameFormat format(const FrameFormat& /*wanted*/) const override { return *frames_[0].format; }
  void start(const FrameFormat& /*format*/, FrameTime /*idle*/) override {
    started_ = std::chrono::system_clock::now();
  }
  std::string_view build() const override { return x4::simulation_build; }
  std::optional<Frame> next() override { return frames_[count_++ % frames_.size()]; }

 private:
  const std::vector<Frame>& frames_;
  std::atomic<WallTime>& started_;
  size_t count_ = 0;
};

}  // namespace

struct EmulatedRadars::Rig {
  std::vector<Frame> frames = render_scene();
  FrameTime period{};
  std::deque<std::atomic<WallTime>> started;
  boost::asio::io_context context{1};
  std::deque<sim::X4m03Emulator> emulators;
  std::jthread thread;
};

EmulatedRadars::EmulatedRadars(const std::filesystem::path& folder, size_t count, double speed)
    : rig_(std::make_unique<Rig>()) {
  rig_->period = from_seconds(1 / (rig_->frames[0].format->rate_hz * speed));
  for (size_t radar = 0; radar < count; ++radar) {
    rig_->emulators.emplace_back(
        rig_->context.get_executor(),
        std::make_unique<LoopFeed>(rig_->frames, rig_->started.emplace_back()),
        sim::X4m03Emulator::Options{folder / ("port" + std::to_string(radar)), speed});
  }
  rig_->thread = std::jthread([this] { rig_->context.run(); });
}

EmulatedRadars::~EmulatedRadars() { rig_->context.stop(); }

WallTime EmulatedRadars::last_due_before(size_t radar, WallTime time) const {
  return time - (time - rig_->started.at(radar).load()) % rig_->period;
}

}  // namespace vitals::test
