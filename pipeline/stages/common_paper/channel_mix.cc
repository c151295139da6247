#include <numeric>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/common_paper/sample.h"

namespace vitals::channel_mix_stage {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime longest_standstill = 1500ms;

class ChannelMix final : public Stage {
  Input<Frame> frames_{this, "frames", "Single rows, evenly spaced."};
  Output<Sample> mixed_{this, "signal", "Their weighted sum."};
  Parameter<std::vector<double>> weights_{this,
                                          {"weights", "", std::vector{1.0}, -1000, 1000,
                                           "Of the first values of a row. I and Q count as two."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (weights_().size() > frame.format->row_size()) {
        throw invalid_argument(fmt::format("there are {} weights, but a row has only {} values",
                                           weights_().size(), frame.format->row_size()));
      }
      const double value =
          std::inner_product(weights_().begin(), weights_().end(), frame.values.begin(), 0.0);
      if (std::exchange(last_, value) != value) changed_at_ = frame.time;
      mixed_.send({frame.time, frame.format->rate_hz, value, status_of(frame)});
    }
  }

  Status status_of(const Frame& frame) const {
    const auto probe_off = frame.format->find_channel(probe_off_channel);
    if (probe_off && frame.values[*probe_off] > 0) return Status::probe_off;
    const auto face = frame.format->find_channel(face_channel);
    if (face && frame.values[*face] < 0.999) return Status::no_face;
    return frame.time - changed_at_ > longest_standstill ? Status::weak_signal : Status::ok;
  }

  double last_ = 0;
  FrameTime changed_at_{};
};

const Registration<ChannelMix> registration{
    "channel_mix",
    "Makes one signal of a frame's channels. There is none while the probe is off, no face is in "
    "view, or the value stands still."};

}  // namespace
}  // namespace vitals::channel_mix_stage
