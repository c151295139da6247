#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>

#include "pipeline/beds/episodes/episode.h"
#include "pipeline/core/reading.h"

namespace vitals {

// Seconds are numbered from 0, in the order in which they were added.
using SecondNumber = int64_t;

struct SecondSpan {
  SecondNumber start = 0;
  SecondNumber end = 0;  // exclusive

  int64_t length() const { return end - start; }
  SecondNumber middle() const { return (start + end) / 2; }
};

// What was seen of a patient in one second.
struct Second {
  struct Chest {
    // Its mean speed, in the sensor's units. It rises and falls with the flow of air.
    float speed = 0;
    std::array<float, KeptWave::rate_hz> wave{};
  };

  Span ends_at{};  // in the bed's real time
  bool is_in_bed = false;
  bool is_moving = false;
  bool is_breathing_watched = false;
  bool is_in_apnea = false;  // counted from the last breath
  std::optional<float> breath_bpm{};
  std::optional<float> spo2_percent{};
  std::optional<Chest> chest{};
};

// The last minutes of a bed.
class RecentSeconds {
 public:
  // A second is judged once this many have followed it. An oximeter shows a fall that late.
  static constexpr int64_t hindsight_s = 60;
  static constexpr int64_t kept_s = 300;

  // A reading's wave is that of the second before its own. `pause_s` is 0 except in an apnea.
  void add(const Second& second, const Waveform& breath_wave, double pause_s);

  // Nothing was seen in a second that is not kept.
  const Second& operator[](SecondNumber number) const;
  SecondSpan kept() const { return {first_, first_ + std::ssize(seconds_)}; }
  // The bed's real time at which a second begins. There must be one.
  Span start_of(SecondNumber number) const;

  // These are empty if too little of the span was seen.
  std::optional<double> mean_speed(SecondSpan span) const;
  std::optional<double> lowest_spo2(SecondSpan span) const;
  std::optional<double> highest_spo2(SecondSpan span) const;
  // The fall that an event of breathing which ends here may have caused.
  std::optional<SaturationFall> fall_after(SecondNumber end) const;

  // The speed that three quarters of the kept time is slower than: that of ordinary breaths, even
  // if apneas fill half of the time.
  std::optional<double> ordinary_speed() const;
  // The median of the rates that were measured.
  std::optional<double> usual_breath_bpm() const;

 private:
  std::deque<Second> seconds_;
  SecondNumber first_ = 0;
};

}  // namespace vitals
