#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals::phase_reference_stage {
namespace {

class PhaseReference final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "Echoes that may begin with the direct path."};
  Output<EchoProfile> steady_{this, "echoes", "The same, without the jitter."};
  Parameter<> direct_path_m_{
      this, {"direct_path_m", "m", 0.25, 0, 1, "Nearer bins hold only the antennas' crosstalk."}};

  void process() override {
    for (const EchoProfile& given : echoes_.fresh()) {
      EchoProfile& profile = steady_.send_reused() = given;
      const double reach = (direct_path_m_() - profile.axis.start_m) / profile.axis.step_m;
      if (reach > 0) steady(profile, std::min(std::lround(reach + 0.5), profile.bins.size()));
    }
  }

  void restart() override { reference_.resize(0); }

  void steady(EchoProfile& profile, dsp::Index direct_bins) {
    // Jitter is thousandths of a radian. More than this is a hand near the antenna, or a reference
    // that is only noise, and turning every echo by it would do harm.
    constexpr double most_change = 0.05;
    constexpr double memory_s = 30;
    constexpr double jitter_left_rad = 0.0012;
    const dsp::ComplexSignal direct = profile.bins.head(direct_bins);
    if (reference_.size() != direct_bins) reference_ = direct;
    const double change = (direct - reference_).abs2().sum();
    if (change < most_change * most_change * reference_.abs2().sum()) {
      const std::complex<double> turn = (direct.conjugate() * reference_).sum();
      profile.bins *= turn / std::sqrt(std::norm(turn));
      profile.jitter_rad = jitter_left_rad;
    }
    reference_ += (direct - reference_) / (memory_s * profile.rate_hz);
  }

  dsp::ComplexSignal reference_;
};

const Registration<PhaseReference> registration{
    "phase_reference",
    "Removes the phase jitter that all bins share, by holding the direct path still."};

}  // namespace
}  // namespace vitals::phase_reference_stage
