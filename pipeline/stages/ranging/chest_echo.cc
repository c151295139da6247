#include <optional>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/packets/results.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

constexpr Index components = 3;
// A breath turns the chest's echo by a third of a radian or more, a heartbeat by a twentieth.
constexpr double least_breath_rad = 0.04;
constexpr FrameTime settling = 500ms;

// Change over about half a breath: it keeps the breath, and drops drift and most of the noise.
template <class Matrix>
Matrix strides(const Matrix& rows, double rate_hz) {
  const Index lag = std::min(dsp::samples_in(0.7, rate_hz), rows.rows() / 2);
  return rows.bottomRows(rows.rows() - lag) - rows.topRows(rows.rows() - lag);
}

double spread(const Signal& x) { return std::sqrt((x - x.mean()).square().mean()); }

// The way travelled along the arc that the echo draws, if it draws one.
std::optional<Signal> along_arc(const dsp::ComplexSignal& echo) {
  constexpr double most_wobble = 0.25;  // of the radius
  constexpr double most_of_line_error = 0.8;
  const dsp::ComplexSignal spoke = echo - dsp::circle_centre(echo);
  if (!spoke.allFinite()) return std::nullopt;
  const Signal radius = spoke.abs2().sqrt();
  const dsp::ComplexSignal centred = echo - echo.mean();
  const double off_line =
      std::sqrt((centred.abs2().mean() - std::abs(centred.square().mean())) / 2);
  if (!(spread(radius) < most_wobble * radius.mean() &&
        spread(radius) < most_of_line_error * off_line))
    return std::nullopt;
  return dsp::unwrapped_angle(spoke) * radius.mean();
}

class ChestEcho final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "Evenly timed echoes."};
  Input<Subject> subject_{this, "subject", "Where the chest is, and since when it has been still."};
  Output<ChestMotion> motion_{this, "motion", "One window a second."};
  Parameter<> window_s_{this, {"window_s", "s", 40.0, 10, 60, "Length of the window."}};
  Parameter<> before_m_{this, {"before_m", "m", 0.2, 0, 1, "Bins used in front of the chest."}};
  Parameter<> behind_m_{this, {"behind_m", "m", 0.25, 0, 1, "Bins used behind the chest."}};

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
      const auto& distance_m = subject->distance_m.value;
      const BinSpan gate = distance_m ? bins_around(profile->axis, rows.cols(), *distance_m,
                                                    before_m_(), behind_m_())
                                      : profile->zone;
      demodulate(rows.middleCols(gate.first, gate.count).cast<std::complex<double>>(), motion);
      keep_sign(motion);
    }
    motion_.send(std::move(motion));
  }

  static void demodulate(Eigen::MatrixXcd echoes, ChestMotion& motion) {
    const Eigen::RowVectorXcd mean = echoes.colwise().mean();
    motion.least_breath = least_breath_rad * mean.norm();
    echoes.rowwise() -= mean;
    const Eigen::MatrixXcd leading =
        echoes * dsp::principal_axes(strides(echoes, motion.rate_hz), components);
    motion.pose.resize(leading.rows(), 2 * leading.cols());
    motion.pose << leading.real(), leading.imag();
    motion.pose *= dsp::principal_axes(strides(motion.pose, motion.rate_hz));
    motion.displacement = along_arc(leading.col(0)).value_or(motion.pose.col(0));
    motion.displacement -= motion.displacement.mean();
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
}  // namespace vitals
