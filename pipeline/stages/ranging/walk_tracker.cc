#include <optional>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals::walk_tracker_stage {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime lost_after = 1500ms;
constexpr double body_depth_m = 0.3;

// Echoes trail a person and may be as strong, so the mover is the nearest strong peak.
std::optional<double> mover_distance_m(const RangeActivity& activity) {
  if (activity.movement.maxCoeff() == 0) return std::nullopt;
  const dsp::Signal movement = dsp::smooth(activity.movement, 1);
  const double strong = 0.1 * movement.maxCoeff();
  dsp::Index bin = 0;
  while (movement[bin] < strong) ++bin;
  while (bin + 1 < movement.size() && movement[bin + 1] > movement[bin]) ++bin;
  return activity.axis.distance_m(static_cast<double>(bin));
}

class WalkTracker final : public Stage {
  Input<RangeActivity> activity_{this, "activity", "Movement by distance."};
  Output<Walk> walks_{this, "walks", "The walk under way, each time that it advances or ends."};
  Parameter<> fastest_m_per_s_{
      this, {"fastest_m_per_s", "m/s", 1.5, 0.5, 5, "A faster jump is another person."}};
  Parameter<> halt_s_{this, {"halt_s", "s", 3.0, 1, 30, "Staying put this long ends a walk."}};

  void process() override {
    for (const RangeActivity& activity : activity_.fresh()) {
      view_ends_m_ = activity.axis.distance_m(static_cast<double>(activity.echo.size() - 1));
      if (walk_ && activity.time - walk_->time > lost_after) end();
      if (const auto distance_m = mover_distance_m(activity)) follow(activity.time, *distance_m);
    }
  }

  void restart() override { walk_.reset(); }

  void follow(FrameTime now, double distance_m) {
    if (walk_) {
      // The allowance stops growing, or any other mover would soon be within reach.
      const double travelled_m = walk_->at_m - walk_->from_m;
      const bool goes_on =
          std::abs(travelled_m) > 0.2 && travelled_m * (distance_m - walk_->at_m) > 0;
      const double elapsed_s = std::min(to_seconds(now - walk_->time), goes_on ? 0.55 : 0.3);
      if (std::abs(distance_m - walk_->at_m) > 0.1 + fastest_m_per_s_() * elapsed_s) return;
      if (std::abs(distance_m - spot_m_) > body_depth_m) {
        spot_m_ = distance_m;
        at_spot_since_ = now;
      } else if (to_seconds(now - at_spot_since_) > halt_s_()) {
        end();
      }
    }
    if (!walk_) {
      walk_ = Walk{.started = now, .from_m = distance_m};
      spot_m_ = distance_m;
      at_spot_since_ = now;
    }
    walk_->time = now;
    walk_->at_m = distance_m;
    walks_.send(*walk_);
  }

  void end() {
    walk_->ended = true;
    walk_->out_of_view = view_ends_m_ - walk_->at_m < 2 * body_depth_m;
    walks_.send(*walk_);
    walk_.reset();
  }

  std::optional<Walk> walk_;
  double view_ends_m_ = 0;
  double spot_m_ = 0;
  FrameTime at_spot_since_{};
};

const Registration<WalkTracker> registration{
    "walk_tracker",
    "Follows a movement from one distance to another, which is how leaving the bed differs from "
    "turning over."};

}  // namespace
}  // namespace vitals::walk_tracker_stage
