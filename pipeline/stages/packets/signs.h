#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/core/frame.h"

namespace vitals {

// A rate, and the numbers from which a network works out the confidence in it. They are sent on a
// port so that the network can be trained on them, and so that a doubt can be traced.
struct Signs {
  static constexpr std::string_view type_name = "signs";

  FrameTime time{};
  double bpm = 0;
  std::vector<const char*> names{};
  std::vector<float> values{};

  // Networks do best with values of about -2 to 2.
  void add(const char* name, double value) {
    constexpr size_t usual_count = 32;
    names.reserve(usual_count);
    values.reserve(usual_count);
    names.push_back(name);
    values.push_back(static_cast<float>(value));
  }
  // For a doubt or a share, whose size matters from a thousandth up.
  void add_small(const char* name, double value) {
    add(name, std::log10(std::max(value, 0.0) + 1e-3) + 1.5);
  }
  void add_chance(const char* name, double chance) {
    chance = std::clamp(chance, 0.0, 1.0);
    add(name, std::log10((chance + 1e-3) / (1 - chance + 1e-3)));
  }
  // How near the rate is to an overtone of a breath, if there is one.
  void add_breath(double breath_bpm) {
    constexpr double most = 8;
    const double beats = breath_bpm > 0 ? std::min(bpm / breath_bpm, most) : most;
    add("beats_in_a_breath", beats / 2 - 2);
    add("off_the_breath", beats < most ? 4 * std::abs(beats - std::round(beats)) : 2);
  }

  Frame as_frame() const {
    std::vector<std::string> channels{"bpm"};
    channels.insert(channels.end(), names.begin(), names.end());
    Frame frame{time, channel_format(1, std::move(channels)), {static_cast<float>(bpm)}};
    frame.values.insert(frame.values.end(), values.begin(), values.end());
    return frame;
  }
};

}  // namespace vitals
