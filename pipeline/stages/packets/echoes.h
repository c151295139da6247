#pragma once

#include <optional>

#include "pipeline/core/frame.h"
#include "pipeline/dsp/signal.h"

// The packets of sensors that see range.
namespace vitals {

struct BinSpan {
  dsp::Index first = 0;
  dsp::Index count = 0;
};

// The bins within `before_m` and `behind_m` of `distance_m`, and always the nearest one.
BinSpan bins_around(const RangeAxis& axis, dsp::Index bins, double distance_m, double before_m,
                    double behind_m);

// The level of the bins that hold only noise, as a quarter do whoever is in the room. Excluded
// bins, which are zero, are passed over.
double lower_quartile(const dsp::Signal& power);

// The complex echo from each distance at one instant. Its phase turns as a reflector moves.
struct EchoProfile {
  static constexpr std::string_view type_name = "echo_profile";

  FrameTime time{};
  double rate_hz = 0;
  RangeAxis axis{};
  dsp::ComplexSignal bins{};  // exactly zero where a distance is excluded
  BinSpan zone{};             // where a bed can be; the bins around it show only who comes and goes
  double jitter_rad = 0.004;  // of the phase of still things
  bool cleaned = false;  // a machine was just taken out, or a gap ended: earlier ones are no match

  Frame as_frame() const;
};

// What stirred at each distance in the last moments. All but `echo` are powers.
struct RangeActivity {
  static constexpr std::string_view type_name = "range_activity";
  static constexpr int per_second = 4;
  static constexpr double period_s = 1.0 / per_second;

  FrameTime time{};
  RangeAxis axis{};  // a step of zero means one bin, at no known distance
  BinSpan zone{};
  dsp::ComplexSignal echo{};
  dsp::Signal strength{};   // of the strongest echo nearby
  dsp::Signal movement{};   // too fast and rough for a chest; zero where there is none
  dsp::Signal sway{};       // to and fro like a chest; noise alone gives `sway_noise`
  dsp::Signal slow_sway{};  // the same at the pace of the slowest breaths
  // Whether `sway` can be trusted: nothing has moved there for as long as it looks back.
  Eigen::Array<bool, Eigen::Dynamic, 1> settled{};
  double noise = 0;
  double sway_noise = 0;
  double jitter_rad = 0.003;
  double sidelobe_share = 0;  // of an echo's power, which may show at nearer distances too
  bool cleaned = false;       // as in EchoProfile, since the last activity

  BinSpan around(double distance_m, double radius_m) const {
    return bins_around(axis, echo.size(), distance_m, radius_m, radius_m);
  }
  Frame as_frame() const;
};

// One stretch of someone's way through the room, from where they set off to where they are.
struct Walk {
  static constexpr std::string_view type_name = "walk";

  FrameTime time{};
  FrameTime started{};
  double from_m = 0;
  double at_m = 0;
  bool ended = false;        // they have stopped, or gone from view
  bool out_of_view = false;  // it ended near the farthest distance that the frames show

  Frame as_frame() const;
};

}  // namespace vitals
