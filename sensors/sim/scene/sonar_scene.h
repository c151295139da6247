#pragma once

#include <functional>
#include <span>
#include <vector>

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/room.h"

namespace vitals::sim {

struct SonarSettings {
  double rate_hz = 48'000;
  Chirp chirp{};
  double latency_s = 0.0371;         // from the first sample to the first chirp
  double drift_ppm = 0;              // how much faster the microphone's clock is than the speaker's
  double lost_buffers_a_minute = 0;  // each of 256 to 2048 samples
  bool reports_losses = false;       // as a driver can, and a file cannot
  double direct_path = 0.25;         // its amplitude, of full scale
  double noise = 1e-4;               // RMS
  double sound_m_per_s = 343;
};

// Those that can be heard, each with its amplitude after the loss with distance.
std::vector<Scatterer> at_microphone(std::vector<Scatterer> scatterers);

// A loudspeaker beside a microphone. Reflectors stand still for the length of one chirp.
class Sonar : public FrameReader {
 public:
  // The reflectors at a time, with strengths that are amplitudes at the microphone.
  using Reflectors = std::function<std::vector<Scatterer>(double time_s)>;

  Sonar(Reflectors reflectors, const SonarSettings& settings, uint64_t seed = 0);

  // A frame is as long as the chirp's period.
  std::optional<Frame> next() override;

 private:
  void add_chirp();
  void add_echo(double start, double amplitude);
  double chirp_start() const;

  Reflectors reflectors_;
  SonarSettings settings_;
  std::shared_ptr<const FrameFormat> format_;
  Random random_;
  std::vector<std::vector<float>> sweeps_;  // each a further fraction of a sample on
  std::vector<float> air_;                  // the sound from sample `taken_` on
  uint64_t taken_ = 0;
  uint64_t unreported_ = 0;
  uint64_t chirps_ = 0;
};

// A script as a sonar at the bedside hears it. It reaches about 1.5 m, which is a script's default
// distance, so give a shorter one.
class SonarScene : public Sonar {
 public:
  explicit SonarScene(const Script& script, const SonarSettings& settings = {});

  const Script& script() const { return script_; }

 private:
  Script script_;
};

}  // namespace vitals::sim
