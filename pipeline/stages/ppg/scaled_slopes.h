#pragma once

#include <array>
#include <optional>

#include "pipeline/dsp/network.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

// The news of a trace as the beat network takes it: at one rate and size, and upright if it can be.
struct ScaledSlopes {
  static constexpr std::string_view type_name = "scaled_slopes";
  static constexpr double rate_hz = 50;
  static constexpr dsp::Index samples_in_row = 5;
  static constexpr dsp::Index width = 2 * samples_in_row + 2;

  FrameTime start{};
  // The slope of each sample, then their leaky sums, then two measures of what they were scaled by.
  dsp::Rows rows{};

  FrameTime end() const {
    return start + from_seconds(static_cast<double>(rows.rows() * samples_in_row) / rate_hz);
  }
  Frame as_frame() const;
};

class SlopeScaler {
 public:
  // Takes whatever `pleth` has beyond the windows before it.
  ScaledSlopes add(const Pleth& pleth);

 private:
  // The usual size of the last seconds' rows, which one spike hardly changes.
  class Level {
   public:
    Eigen::ArrayXf follow(const Eigen::ArrayXf& sizes);

   private:
    std::array<float, 40> roots_{};
    size_t count_ = 0;
  };

  Eigen::ArrayXf new_slopes(const Pleth& pleth);
  void find_polarity(const Eigen::ArrayXf& slopes);

  std::optional<FrameTime> next_;
  Level slope_level_;
  Level sum_level_;
  float previous_level_ = 0;
  float sum_ = 0;
  float skew_ = 0;
  float sign_ = 1;
};

}  // namespace vitals
