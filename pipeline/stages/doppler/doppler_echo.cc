#include "pipeline/core/error.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals::doppler_echo_stage {
namespace {

class DopplerEcho final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed I/Q, or a single channel."};
  Output<EchoProfile> echoes_{this, "echoes", "One bin, which holds the whole room."};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (frame.format->width != 1 || frame.rows() != 1) {
        throw invalid_argument(
            "these frames are not a Doppler radar's; choose the graph for their kind");
      }
      const std::complex<double> echo(frame.values[0],
                                      frame.format->is_complex ? frame.values[1] : 0);
      echoes_.send(
          {frame.time, frame.format->rate_hz, {}, dsp::ComplexSignal::Constant(1, echo), {0, 1}});
    }
  }
};

const Registration<DopplerEcho> registration{"doppler_echo",
                                             "Turns a Doppler radar's signal into one range bin, "
                                             "so that the UWB radar's stages can use it."};

}  // namespace
}  // namespace vitals::doppler_echo_stage
