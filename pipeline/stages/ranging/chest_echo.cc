
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ranging/displacement.h"

namespace vitals::chest_echo_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;

constexpr Index components = 3;
constexpr FrameTime settling = 500ms;

// Change over about half a breath: it keeps the breath, and drops drift and most of the noise.
template <class Matrix>
Matrix strides(const Matrix& rows, double rate_hz) {
  const Index lag = std::min(dsp::samples_in(0.7, rate_hz), rows.rows() / 2);
  // Neighbours are nearly the same, so of a long window every other one will do.
  const Index step = rows.rows() > dsp::samples_in(30, rate_hz) && rows.cols() > 2 ? 2 : 1;
  const Index count = (rows.rows() - lag) / step;
  return Matrix::NullaryExpr(count, rows.cols(), [&](Index row, Index column) {
    return rows(row * step + lag, column) - rows(row * step, column);
  });
}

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

  void process() override {
    for (const EchoProfile& profile : echoes_.fresh()) {
      if (!window_.allocated()) {
        window_ = {dsp::samples_in(window_s_(), profile.rate_hz), profile.bins.size()};
      }
      if (profile.cleaned) window_.clear();
      window_.push() = profile.bins.cast<std::complex<float>>();
    }
  }

  void restart() override { window_ = {}; }

  void tick(FrameTime /*now*/) override {
    const EchoProfile* profile = echoes_.latest();
    const Subject* subject = subject_.latest();
    if (profile == nullptr || subject == nullptr || !window_.allocated()) return;
    ChestMotion motion{.time = profile->time, .rate_hz = profile->rate_hz, .noise = subject->noise};
    const double still_s = to_seconds(profile->time - subject->still_since - settling);
    const auto rows = window_.last(dsp::samples_in(still_s, profile->rate_hz));
    if (subject->occupied() && rows.rows() >= dsp::samples_in(1, profile->rate_hz)) {
      const Attribution& whose = subject->whose;
      const auto& distance_m = subject->distance_m.value;
      BinSpan gate = profile->zone;
      if (whose.weights.size() > 0) {
        gate = {whose.first_bin, whose.weights.size()};
      } else if (distance_m) {
        gate = bins_around(profile->axis, rows.cols(), *distance_m, before_m_(), behind_m_());
      }
      demodulate(rows.middleCols(gate.first, gate.count).cast<std::complex<double>>(),
                 whose.weights, motion);
      keep_sign(motion);
    }
    motion_.send(std::move(motion));
  }

  // Without the patient's own weights, whatever moves most is taken.
  void demodulate(Eigen::MatrixXcd echoes, const Eigen::VectorXcd& weights,
                  ChestMotion& motion) const {
    double still_power = 0;
    for (auto bin : echoes.colwise()) {
      const std::complex<double> mean = bin.sum() / static_cast<double>(bin.size());
      still_power += std::norm(mean);
      bin.array() -= mean;
    }
    motion.least_breath = least_breath_() * std::sqrt(still_power);
    const Eigen::MatrixXcd leading = dsp::complex_weighted_sums(
        echoes, weights.size() > 0
                    ? Eigen::MatrixXcd(weights)
                    : dsp::principal_axes(strides(echoes, motion.rate_hz), components));
    motion.pose.resize(leading.rows(), 2 * leading.cols());
    motion.pose << leading.real(), leading.imag();
    motion.pose =
        dsp::weighted_sums(motion.pose, dsp::principal_axes(strides(motion.pose, motion.rate_hz)));
    motion.displacement =
        displacement_of(leading.col(0), motion.pose.col(0), motion.rate_hz, imbalanced_());
  }

  // A principal axis has no sign of its own, and the waveform must not flip from second to second.
  void keep_sign(ChestMotion& motion) const {
    const ChestMotion* previous = motion_.latest();
    if (previous == nullptr) return;
    const Index advance = dsp::samples_in(to_seconds(motion.time - previous->time), motion.rate_hz);
    if (dsp::is_upside_down(motion.displacement, previous->displacement, advance))
      motion.displacement *= -1;
  }

  dsp::SlidingWindow<std::complex<float>> window_;
};

const Registration<ChestEcho> registration{
    "chest_echo",
    "Combines all range bins of the chest into its motion: their leading principal components, "
    "unwrapped about the centre of their arc."};

}  // namespace
}  // namespace vitals::chest_echo_stage
