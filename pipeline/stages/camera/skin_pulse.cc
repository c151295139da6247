#include "pipeline/stages/camera/skin_pulse.h"

#include <Eigen/LU>

#include "pipeline/core/error.h"
#include "pipeline/dsp/bandwidth.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"

namespace vitals::skin_pulse_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_window_s = 6;
constexpr double longest_glance_s = 1;  // a face that is lost for longer starts afresh
constexpr float brightest = 65535;      // of any camera

// Changes of colour as shares of the colour, so that neither light nor skin tone scales them.
Eigen::MatrixX3d relative_changes(const Eigen::ArrayX3d& colours, double rate_hz) {
  constexpr double drift_s = 0.2;
  constexpr double noise_s = 0.025;
  Eigen::MatrixX3d changes(colours.rows(), 3);
  for (Index k = 0; k < 3; ++k) {
    changes.col(k) = dsp::smooth(dsp::sharpen(colours.col(k).max(1).log(), drift_s * rate_hz),
                                 noise_s * rate_hz);
  }
  return changes;
}

// POS (Wang et al. 2017): two differences that are blind to brightness, mixed so that what moves
// them against each other cancels.
Signal plane_orthogonal_to_skin(const Eigen::MatrixX3d& changes, double rate_hz) {
  constexpr double tuning_s = 0.6;
  const Signal first = changes * Eigen::Vector3d(0, 1, -1);
  const Signal second = changes * Eigen::Vector3d(-2, 1, 1);
  const auto level = [&](const Signal& wave) -> Signal {
    return dsp::smooth(wave.square(), tuning_s * rate_hz).max(1e-30).sqrt();
  };
  return first + second * level(first) / level(second);
}

// The mix with the least power that still passes the colour of blood's pulse (de Haan and van
// Leest 2014).
Signal least_disturbed(const Eigen::MatrixX3d& changes, double rate_hz) {
  constexpr double ridge = 1e-3;  // allows for skin and light that are not the usual ones
  const Eigen::Vector3d blood(0.33, 0.77, 0.53);
  const Signal level = dsp::smooth(changes.rowwise().norm(), 0.3 * rate_hz).max(1e-15);
  const Eigen::MatrixX3d even = changes.array().colwise() / level;
  Eigen::Matrix3d power = even.transpose() * even;
  power.diagonal().array() += ridge * power.trace() + 1e-30;
  const Eigen::Vector3d mix = power.inverse() * blood;
  return changes * (mix / mix.dot(blood));
}

class SkinPulseStage final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed mean red, green and blue of the skin."};
  Output<SkinPulse> pulse_{this, "pulse", "One window a second."};
  Parameter<> window_s_{this, {"window_s", "s", 10.0, 8, 30, "Length of the window."}};
  Parameter<> darkest_{
      this, {"darkest", "", 20.0, 0, 255, "Skin whose green is below this, of 255, is too dark."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!window_.allocated()) begin(*frame.format);
      const bool has_face = !face_channel_ || frame.values[*face_channel_] > 0.99F;
      const Eigen::Map<const Eigen::Array3f> colour(frame.values.data());
      const bool is_colour = colour.abs().maxCoeff() <= brightest;
      const bool has_light = is_colour && colour[1] >= darkest_();
      unseen_s_ = has_face && has_light ? 0 : unseen_s_ + 1 / frame.format->rate_hz;
      if (unseen_s_ == 0) colour_ = colour.cast<double>();
      window_.push() = colour_;
      if (unseen_s_ > longest_glance_s || (unseen_s_ > 0 && window_.size() == 1)) window_.clear();
      // Nor can a face be found in the dark, but only one that is found has a colour to judge by.
      obstacle_ = has_face ? Status::too_dark : Status::no_face;
      if (!is_colour) obstacle_ = Status::weak_signal;
    }
  }

  void begin(const FrameFormat& format) {
    if (format.width < 3 || format.range || format.is_complex || format.chirp) {
      throw invalid_argument(
          "a camera's frames are red, green and blue; choose the graph for their kind");
    }
    window_ = {dsp::samples_in(window_s_(), format.rate_hz), 3};
    face_channel_ = format.find_channel(face_channel);
  }

  void restart() override { window_ = {}; }

  void tick(FrameTime /*now*/) override {
    const Frame* frame = frames_.latest();
    if (frame == nullptr || !window_.allocated()) return;
    SkinPulse pulse{frame->time, frame->format->rate_hz};
    if (window_.size() < dsp::samples_in(least_window_s, pulse.rate_hz)) {
      pulse.status = window_.size() == 0 ? obstacle_ : Status::warming_up;
    } else if (dsp::is_interpolated(window_.all().col(1), pulse.rate_hz)) {
      pulse.status = Status::weak_signal;
    } else {
      const Eigen::MatrixX3d changes = relative_changes(window_.all(), pulse.rate_hz);
      pulse.views = {plane_orthogonal_to_skin(changes, pulse.rate_hz),
                     least_disturbed(changes, pulse.rate_hz)};
      pulse.brightness = changes.rowwise().mean();
    }
    pulse_.send(std::move(pulse));
  }

  dsp::SlidingWindow<double> window_;
  std::optional<size_t> face_channel_;
  Eigen::Array3d colour_ = Eigen::Array3d::Zero();
  double unseen_s_ = 0;
  Status obstacle_ = Status::no_face;
};

const Registration<SkinPulseStage> registration{
    "skin_pulse",
    "Separates the pulse in the skin's colour from changes of light and pose, by two methods."};

}  // namespace
}  // namespace vitals::skin_pulse_stage
