#include <algorithm>
#include <array>
#include <complex>

#include "pipeline/graph/registry.h"

namespace vitals::spike_repair_stage {
namespace {

using Echo = std::complex<float>;

constexpr size_t longest_spike = 2;  // in samples; resampling spreads one over two
constexpr size_t before = 6;
constexpr size_t after = 3;
constexpr size_t delay = longest_spike + after - 1;

class SpikeRepair final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed I/Q, or a single channel."};
  Output<Frame> mended_{this, "frames", "The same without spikes, four samples late."};
  Parameter<> times_usual_{
      this,
      {"times_usual", "", 6.0, 3, 1e6, "A spike is this much larger than the steps around it."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (frame.format->width != 1 || frame.rows() != 1) {
        mended_.send(frame);  // for a later stage to refuse
        continue;
      }
      std::shift_left(echoes_.begin(), echoes_.end(), 1);
      echoes_.back() = {frame.values[0], frame.format->is_complex ? frame.values[1] : 0};
      if (++count_ <= delay) continue;
      if (count_ >= echoes_.size()) mend();
      Frame& out = mended_.send_reused();
      out = frame;
      out.time -= from_seconds(delay / frame.format->rate_hz);
      out.values[0] = echoes_[before].real();
      if (frame.format->is_complex) out.values[1] = echoes_[before].imag();
    }
  }

  void restart() override { count_ = 0; }

  // A spike leaves the path and comes back to it, whereas a movement goes on.
  void mend() {
    const Echo from = echoes_[before - 1];
    const Echo to = echoes_[before + longest_spike];
    float usual = std::norm(to - from) / (longest_spike + 1);
    for (size_t k = 1; k < echoes_.size(); ++k) {
      if (k < before || k > before + longest_spike)
        usual = std::max(usual, std::norm(echoes_[k] - echoes_[k - 1]));
    }
    if (usual == 0 || std::norm(echoes_[before] - from) < times_usual_() * times_usual_() * usual)
      return;
    for (size_t k = 0; k < longest_spike; ++k)
      echoes_[before + k] = from + (to - from) * (static_cast<float>(k + 1) / (longest_spike + 1));
  }

  std::array<Echo, before + longest_spike + after> echoes_{};
  size_t count_ = 0;
};

const Registration<SpikeRepair> registration{
    "spike_repair", "Takes spikes out of a Doppler radar's echo, which would pass for movements."};

}  // namespace
}  // namespace vitals::spike_repair_stage
