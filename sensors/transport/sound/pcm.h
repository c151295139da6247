#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

struct _snd_pcm;  // NOLINT(bugprone-reserved-identifier,readability-identifier-naming): ALSA's

namespace vitals::audio {

// One direction of an ALSA device, in 16-bit samples. No call waits for sound, but any may wait for
// a sound server. All throw Error, which says what to do.
class Pcm {
 public:
  enum class Direction { playback, capture };

  // Long enough to ride out a busy machine. The delay does not matter to a sonar.
  static constexpr std::chrono::microseconds buffer_length{400'000};

  // Playback falls back on one channel. Sound is never resampled, which would make a chirp audible.
  Pcm(std::string device, Direction direction, unsigned rate_hz, unsigned channels);

  unsigned channels() const { return channels_; }
  // Stops, and throws away what is buffered.
  void reset();
  void start();
  // These return the samples moved, or nothing after an overrun, underrun or suspend that
  // the device reports. A sound server may not report it.
  std::optional<size_t> write(std::span<const int16_t> samples);
  std::optional<size_t> read(std::span<int16_t> samples);

 private:
  std::optional<size_t> moved(int64_t result) const;
  void require(int64_t result) const;

  std::string device_;
  Direction direction_;
  unsigned channels_;
  std::unique_ptr<_snd_pcm, int (*)(_snd_pcm*)> handle_;
};

}  // namespace vitals::audio
