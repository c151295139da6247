#include <algorithm>
#include <optional>
#include <vector>

#include "pipeline/dsp/ranks.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"

namespace vitals::frame_repair_stage {
namespace {

using dsp::Index;

constexpr Index steps_remembered = 15;
constexpr size_t longest_run = 4;  // of disturbed frames; a change that lasts longer is real
// A real change goes on from where it is. A disturbed frame is this many times as far from the
// frames on both sides as they are from each other.
constexpr double least_detour = 2;
constexpr Index most_values_compared = 128;

// The mean change of the half of the values that changed least. A person stirs only some of them.
double step_between(const Frame& from, const Frame& to) {
  const Index stride = (std::ssize(from.values) - 1) / most_values_compared + 1;
  const auto sampled = [&](const Frame& frame) {
    return Eigen::Map<const Eigen::ArrayXf, 0, Eigen::InnerStride<>>(
        frame.values.data(), std::ssize(frame.values) / stride, Eigen::InnerStride<>(stride));
  };
  const auto whole = [](const Frame& frame) {
    return Eigen::ArrayXf::Map(frame.values.data(), std::ssize(frame.values));
  };
  const Eigen::ArrayXf changes = stride == 1 ? (whole(to) - whole(from)).abs().eval()
                                             : (sampled(to) - sampled(from)).abs().eval();
  return dsp::mean_of_least(changes, (changes.size() + 1) / 2);
}

void interpolate(Frame& frame, const Frame& before, const Frame& after) {
  const auto share = static_cast<float>(to_seconds(frame.time - before.time) /
                                        to_seconds(after.time - before.time));
  for (size_t i = 0; i < frame.values.size(); ++i) {
    frame.values[i] = before.values[i] + share * (after.values[i] - before.values[i]);
  }
}

class FrameRepair final : public Stage {
  Input<Frame> frames_{this, "frames", "Radar frames, RF or I/Q."};
  Output<Frame> repaired_{this, "frames",
                          "The same. One that stands out waits for those after it."};
  Parameter<> least_jump_{
      this,
      {"least_jump", "", 3.0, 2, 100,
       "A frame stands out if it has changed this many times as much as is usual."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (frame.format->range && frame.rows() == 1) {
        add(frame);
      } else {
        repaired_.send(frame);
      }
    }
  }

  void restart() override {
    last_.reset();
    held_.clear();
    steps_.clear();
  }

  void add(const Frame& frame) {
    if (!last_) return pass(frame, std::nullopt);
    const double step = step_between(*last_, frame);
    const bool stands_out = steps_.size() > 0 && step > least_jump_() * dsp::median(steps_.all());
    if (stands_out && held_.size() < longest_run) return held_.push_back(frame);
    for (Frame& held : held_) {
      const double detour = std::min(step_between(*last_, held), step_between(held, frame));
      if (detour > least_detour * step) interpolate(held, *last_, frame);
      repaired_.send(std::move(held));
    }
    held_.clear();
    pass(frame, step);
  }

  void pass(const Frame& frame, std::optional<double> step) {
    if (step) steps_.push() = *step;
    last_ = frame;
    repaired_.send_reused() = frame;
  }

  std::optional<Frame> last_;
  std::vector<Frame> held_;
  dsp::SlidingWindow<double> steps_{steps_remembered, 1};
};

const Registration<FrameRepair> registration{
    "frame_repair",
    "Replaces up to four frames in a row that another radar has disturbed at all distances, by "
    "interpolation. All others pass unchanged. Breathing is followed with up to one frame "
    "in five disturbed; with more, the sensor is blind for more and more of the time."};

}  // namespace
}  // namespace vitals::frame_repair_stage
