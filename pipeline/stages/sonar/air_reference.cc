#include "pipeline/dsp/angles.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals::air_reference_stage {
namespace {

using dsp::ComplexSignal;
using dsp::Signal;

constexpr double memory_s = 5;
constexpr double unrest_memory_s = 1;
constexpr double steadiest_rad = 5e-4;

class AirReference final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "A sonar's echoes."};
  Output<EchoProfile> steady_{this, "echoes", "The same, as if the air did not change."};
  Parameter<> fastest_{this,
                       {"fastest", "rad/m/s", 0.05, 0, 1,
                        "The air turns no echo faster. A breath is a hundred times as fast."}};

  void process() override {
    for (EchoProfile profile : echoes_.fresh()) {
      if (profile.cleaned || reference_.size() != profile.bins.size()) begin(profile);
      steady(profile);
      steady_.send(std::move(profile));
    }
  }

  void restart() override { reference_.resize(0); }

  void begin(const EchoProfile& profile) {
    const dsp::Index bins = profile.bins.size();
    distances_m_ = Signal::LinSpaced(bins, profile.axis.start_m,
                                     profile.axis.distance_m(static_cast<double>(bins - 1)));
    reference_ = profile.bins;
    unrest_.setZero(bins);
    rad_per_m_ = 0;
  }

  ComplexSignal turned(const ComplexSignal& bins) const {
    return bins * dsp::phasor_at(-rad_per_m_ / dsp::two_pi, distances_m_);
  }

  // A least-squares fit in which the stillest bins count most, so people play no part in it.
  void steady(EchoProfile& profile) {
    const ComplexSignal bins = turned(profile.bins);
    unrest_ += ((bins - reference_).abs2() - unrest_) / (unrest_memory_s * profile.rate_hz);
    const Signal weights =
        distances_m_ / (unrest_ + steadiest_rad * steadiest_rad * reference_.abs2() + 1e-30);
    const double change = (weights * (bins * reference_.conjugate()).imag()).sum() /
                          ((weights * distances_m_ * reference_.abs2()).sum() + 1e-30);
    const double most = fastest_() / profile.rate_hz;
    rad_per_m_ += std::clamp(change, -most, most);
    profile.bins = turned(profile.bins);
    reference_ += (profile.bins - reference_) / (memory_s * profile.rate_hz);
  }

  Signal distances_m_;
  ComplexSignal reference_;
  Signal unrest_;
  double rad_per_m_ = 0;
};

const Registration<AirReference> registration{
    "air_reference",
    "Holds the walls still as the speed of sound drifts. A hundredth of a degree moves their "
    "echoes as much as a faint breath does."};

}  // namespace
}  // namespace vitals::air_reference_stage
