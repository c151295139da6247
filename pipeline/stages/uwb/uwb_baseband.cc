#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals::uwb_baseband_stage {
namespace {

using dsp::Index;

constexpr double light_m_per_s = 3e8;  // as the radar's firmware has it
constexpr Index rf_bins_per_bin = 8;
constexpr Index filter_radius = 12;
constexpr Index filter_taps = 2 * filter_radius + 1;

class UwbBaseband final : public Stage {
  Input<Frame> frames_{this, "frames", "Radar frames, RF or I/Q."};
  Output<EchoProfile> echoes_{this, "echoes", "Complex echoes, about 5 cm apart."};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      const FrameFormat& format = *frame.format;
      if (!format.range || !(format.range->step_m > 0) || frame.rows() != 1) {
        throw invalid_argument("these are not radar frames; choose the graph for their kind");
      }
      EchoProfile profile = format.is_complex ? from_iq(frame) : from_rf(frame);
      profile.zone = {0, profile.bins.size()};
      echoes_.send(std::move(profile));
    }
  }

  void restart() override { oscillator_.resize(0); }

  static EchoProfile from_iq(const Frame& frame) {
    const Eigen::Map<const Eigen::ArrayXcf> bins(
        reinterpret_cast<const std::complex<float>*>(frame.values.data()),
        static_cast<Index>(frame.format->width));
    return {frame.time, frame.format->rate_hz, *frame.format->range,
            bins.cast<std::complex<double>>()};
  }

  EchoProfile from_rf(const Frame& frame) {
    const RangeAxis& axis = *frame.format->range;
    const auto width = static_cast<Index>(frame.format->width);
    if (width < filter_taps || !(frame.format->carrier_hz > 0)) {
      throw invalid_argument(fmt::format(
          "RF frames need a carrier and {} bins or more; widen the frame area", filter_taps));
    }
    if (oscillator_.size() != width) {
      const double delay_s = 2 * axis.step_m * static_cast<double>(width - 1) / light_m_per_s;
      oscillator_ =
          dsp::phasor_at(-frame.format->carrier_hz, dsp::Signal::LinSpaced(width, 0, delay_s));
    }
    const dsp::ComplexSignal mixed =
        oscillator_ * Eigen::Map<const Eigen::ArrayXf>(frame.values.data(), width).cast<double>();
    dsp::ComplexSignal bins((width - filter_taps) / rf_bins_per_bin + 1);
    for (Index k = 0; k < bins.size(); ++k) {
      bins[k] = (mixed.segment(k * rf_bins_per_bin, filter_taps) * low_pass_).sum();
    }
    return {frame.time,
            frame.format->rate_hz,
            {axis.distance_m(filter_radius), axis.step_m * rf_bins_per_bin},
            std::move(bins)};
  }

  // A Hann window with a gain of two, since mixing keeps half of a real signal.
  dsp::Signal low_pass_ = dsp::tukey(filter_taps, 1) * (2.0 / filter_radius);
  dsp::ComplexSignal oscillator_;
};

const Registration<UwbBaseband> registration{
    "uwb_baseband", "Mixes RF frames down to complex echoes. I/Q frames are that already."};

}  // namespace
}  // namespace vitals::uwb_baseband_stage
