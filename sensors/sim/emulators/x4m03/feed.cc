#include "sensors/sim/emulators/x4m03/feed.h"

#include <utility>

#include "pipeline/core/error.h"
#include "sensors/drivers/x4m03/commands.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals::sim {
namespace {

class SceneFeed : public Feed {
 public:
  explicit SceneFeed(Script script) : room_(std::move(script)) {}

  FrameFormat format(const FrameFormat& wanted) const override { return wanted; }
  std::string_view build() const override { return x4::simulation_build; }

  void start(const FrameFormat& format, FrameTime idle) override {
    if (format_) start_s_ = time_s() + to_seconds(idle);
    index_ = 0;
    if (format_ && *format_ == format) return;
    format_ = std::make_shared<const FrameFormat>(format);
    radar_.emplace(UwbSettings{.format = format}, room_);
  }

  std::optional<Frame> next() override {
    Frame frame{from_seconds(time_s()), format_, radar_->measure(room_, time_s())};
    ++index_;
    return frame;
  }

 private:
  double time_s() const { return start_s_ + static_cast<double>(index_) / format_->rate_hz; }

  Room room_;
  std::optional<UwbRadar> radar_;
  std::shared_ptr<const FrameFormat> format_;
  double start_s_ = 0;
  uint64_t index_ = 0;
};

class RecordingFeed : public Feed {
 public:
  explicit RecordingFeed(std::unique_ptr<FrameReader> frames)
      : frames_(std::move(frames)), next_(frames_->next()) {
    if (!next_ || !next_->format->range) {
      throw invalid_argument("an X4M03 can play only a UWB radar recording");
    }
    format_ = next_->format;
  }

  FrameFormat format(const FrameFormat& /*wanted*/) const override { return *format_; }
  std::string_view build() const override { return x4::replay_build; }
  void start(const FrameFormat& /*format*/, FrameTime /*idle*/) override {}

  std::optional<Frame> next() override {
    if (!next_) return std::nullopt;
    auto frame = std::exchange(next_, frames_->next());
    if (next_) format_ = next_->format;
    return frame;
  }

 private:
  std::unique_ptr<FrameReader> frames_;
  std::optional<Frame> next_;
  std::shared_ptr<const FrameFormat> format_;
};

}  // namespace

std::unique_ptr<Feed> scene_feed(Script script) {
  return std::make_unique<SceneFeed>(std::move(script));
}

std::unique_ptr<Feed> recording_feed(std::unique_ptr<FrameReader> frames) {
  return std::make_unique<RecordingFeed>(std::move(frames));
}

}  // namespace vitals::sim
