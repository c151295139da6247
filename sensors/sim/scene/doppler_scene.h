#pragma once

#include <complex>
#include <span>

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/room.h"

namespace vitals::sim {

struct DopplerSettings {
  // The last two are those of Seo and Lee (2008). In them, breath and heartbeat are sinusoids of
  // constant rate whose amplitudes are the sleeper's breath_depth_mm and heartbeat_mm.
  enum class Model {
    room,            // a body of many parts, with all that the script does
    one_reflector,   // breath and heartbeat add up in one surface
    lung_and_heart,  // the heart is a weaker reflector that moves as far as the lung
  };

  Model model = Model::room;
  double carrier_hz = 24.125e9;
  double rate_hz = 100;
  bool is_iq = true;
  // In each channel. In a room it is against a chest at 1 m; otherwise against the first path.
  double snr_db = 45;
  // RMS for each metre to the reflector: a longer delay cancels less of the oscillator's noise.
  double phase_noise_rad_per_m = 0.001;
  bool has_three_paths = false;  // powers of 1, 0.3 and 0.2, after 0, 13 and 19 ns
  // The first path's phase at rest, in the paper's models. Default: what the distance gives.
  std::optional<double> rest_phase_rad{};
  std::complex<double> offset{0.8, -0.5};  // in units of that chest's echo
  double q_gain = 1.05;
  double q_skew_rad = 0.08;
};

// A continuous-wave radar. The phase rises as a reflector recedes.
class DopplerRadar {
 public:
  DopplerRadar(const DopplerSettings& settings, Random random);

  double rad_per_m() const { return rad_per_m_; }
  std::complex<double> echo_of(std::span<const Scatterer> scatterers) const;
  // One row, with the receiver's faults. Phase noise grows with the subject's distance.
  Frame measure(std::complex<double> echo, double distance_m, double time_s);

 private:
  DopplerSettings settings_;
  std::shared_ptr<const FrameFormat> format_;
  Random random_;
  double rad_per_m_;
};

// A script as such a radar sees it.
class DopplerScene : public FrameReader {
 public:
  explicit DopplerScene(Script script, const DopplerSettings& settings = {});

  // A frame is one row.
  std::optional<Frame> next() override;
  const Script& script() const { return room_.script(); }

 private:
  DopplerScene(Random random, Script&& script, const DopplerSettings& settings);

  std::complex<double> paper_echo(double time_s);

  Room room_;
  DopplerSettings settings_;
  double breath_rad_ = 0;
  double heart_rad_;
  DopplerRadar radar_;
  uint64_t index_ = 0;
};

}  // namespace vitals::sim
