
#include "pipeline/dsp/echo_window.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/compact_setting.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ranging/chest_axes.h"
#include "pipeline/stages/ranging/displacement.h"

namespace vitals::chest_echo_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;

constexpr FrameTime settling = 500ms;

class ChestEcho final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "Evenly timed echoes."};
  Input<Subject> subject_{this, "subject", "Where the chest is, and since when it has been still."};
  Output<ChestMotion> motion_{this, "motion", "One window a second."};
  Parameter<> window_s_{this, {"window_s", "s", 40.0, 10, 60, "Length of the window."}};
  Parameter<> before_m_{this, {"before_m", "m", 0.2, 0, 1, "Bins used in front of the chest."}};
  Parameter<> behind_m_{this, {"behind_m", "m", 0.25, 0, 1, "Bins used behind the chest."}};

  // A breath turns a radar's echo by a third of a radian or more, a heartbeat by a twentieth.
  Parameter<> least_breath_{this,
                            {"least_breath", "", 0.04, 0, 1,
                             "No breath changes the echo by less than this share of it."}};
  Parameter<bool> imbalanced_{
      this, {"imbalanced", "", false, 0, 0, "Whether I and Q may differ in gain and phase."}};
  CompactSetting compact_{this};
  Parameter<> axes_last_s_{this,
                           {"axes_last_s", "s", 1.0, 1, 10,
                            "Once the chest has lain still for a whole window, the principal "
                            "components are found anew only this often."}};

  void process() override {
    for (const EchoProfile& profile : echoes_.fresh()) {
      if (!window_.allocated()) {
        window_ = {dsp::samples_in(window_s_(), profile.rate_hz), profile.bins.size(),
                   compact_.precision()};
      }
      if (profile.cleaned) window_.clear();
      window_.push(profile.bins);
      ++news_;
    }
  }

  void restart() override { window_ = {}; }

  void tick(FrameTime /*now*/) override {
    const EchoProfile* profile = echoes_.latest();
    const Subject* subject = subject_.latest();
    if (profile == nullptr || subject == nullptr || !window_.allocated()) return;
    ChestMotion motion{.time = profile->time, .rate_hz = profile->rate_hz, .noise = subject->noise};
    const double still_s = to_seconds(profile->time - subject->still_since - settling);
    const Index rows = std::min(window_.size(), dsp::samples_in(still_s, profile->rate_hz));
    if (subject->occupied() && rows >= dsp::samples_in(1, profile->rate_hz)) {
      const Attribution& whose = subject->whose;
      const auto& distance_m = subject->distance_m.value;
      BinSpan gate = profile->zone;
      if (whose.weights.size() > 0) {
        gate = {whose.first_bin, whose.weights.size()};
      } else if (distance_m) {
        gate = bins_around(profile->axis, window_.bins(), *distance_m, before_m_(), behind_m_());
      }
      const bool has_new_axes = find_pose(rows, gate, whose.weights, motion);
      motion.least_breath = least_breath_() * axes_->still_size();
      Displacement found =
          displacement_of(axes_->leading_echo(motion.pose), motion.pose.col(0), motion.rate_hz,
                          imbalanced_(), has_new_axes || was_area_);
      motion.displacement = std::move(found.samples);
      was_area_ = found.is_area;
      keep_sign(motion);
    }
    news_ = 0;
    motion_.send(std::move(motion));
  }

  // Returns whether it has found the axes anew.
  bool find_pose(Index rows, BinSpan gate, const Eigen::VectorXcd& weights, ChestMotion& motion) {
    const ChestMotion* previous = motion_.latest();
    const bool only_slides = previous != nullptr && previous->pose.rows() == rows &&
                             rows == window_.capacity() && news_ < rows &&
                             gate.first == axes_gate_.first && gate.count == axes_gate_.count;
    if (--axes_left_s_ > 0 && only_slides && weights.size() == 0) {
      motion.pose = axes_->slide(previous->pose, window_.last(news_, gate.first, gate.count));
      return false;
    }
    axes_.emplace(window_.last(rows, gate.first, gate.count), weights, motion);
    axes_gate_ = gate;
    axes_left_s_ = weights.size() == 0 ? axes_last_s_() : 0;
    return true;
  }

  // A principal axis has no sign of its own, and the waveform must not flip from second to second.
  void keep_sign(ChestMotion& motion) const {
    const ChestMotion* previous = motion_.latest();
    if (previous == nullptr) return;
    const Index advance = dsp::samples_in(to_seconds(motion.time - previous->time), motion.rate_hz);
    if (dsp::is_upside_down(motion.displacement, previous->displacement, advance))
      motion.displacement *= -1;
  }

  dsp::EchoWindow window_;
  Index news_ = 0;  // rows since the last tick
  std::optional<ChestAxes> axes_;
  BinSpan axes_gate_;
  double axes_left_s_ = 0;
  bool was_area_ = false;
};

const Registration<ChestEcho> registration{
    "chest_echo",
    "Combines all range bins of the chest into its motion: their leading principal components, "
    "unwrapped about the centre of their arc."};

}  // namespace
}  // namespace vitals::chest_echo_stage
