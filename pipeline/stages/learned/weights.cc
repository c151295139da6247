#include "pipeline/stages/learned/weights.h"

#include <array>

namespace vitals::learned {
namespace {

// NOLINTBEGIN(*-avoid-c-arrays, *-use-std-numbers)
constexpr float beats_numbers[] = {
#include "pipeline/stages/learned/beats.inc"
};
constexpr float paired_beats_numbers[] = {
#include "pipeline/stages/learned/paired_beats.inc"
};
constexpr float chest_rates_numbers[] = {
#include "pipeline/stages/learned/chest_rates.inc"
};
constexpr float finger_rates_numbers[] = {
#include "pipeline/stages/learned/finger_rates.inc"
};
constexpr float skin_rates_numbers[] = {
#include "pipeline/stages/learned/skin_rates.inc"
};
constexpr float chest_count_confidence_numbers[] = {
#include "pipeline/stages/learned/chest_count_confidence.inc"
};
constexpr float finger_count_confidence_numbers[] = {
#include "pipeline/stages/learned/finger_count_confidence.inc"
};
constexpr float chest_rate_confidence_numbers[] = {
#include "pipeline/stages/learned/chest_rate_confidence.inc"
};
constexpr float finger_rate_confidence_numbers[] = {
#include "pipeline/stages/learned/finger_rate_confidence.inc"
};
constexpr float skin_rate_confidence_numbers[] = {
#include "pipeline/stages/learned/skin_rate_confidence.inc"
};
// NOLINTEND(*-avoid-c-arrays, *-use-std-numbers)

size_t place_of(RateEvidence::Source source) { return static_cast<size_t>(source) - 1; }

}  // namespace

const dsp::Network& beats() {
  static const dsp::Network network = dsp::network_of(beats_numbers);
  return network;
}

const dsp::Network& paired_beats() {
  static const dsp::Network network = dsp::network_of(paired_beats_numbers);
  return network;
}

const dsp::Network& rates(RateEvidence::Source source) {
  static const std::array networks{dsp::network_of(chest_rates_numbers),
                                   dsp::network_of(finger_rates_numbers),
                                   dsp::network_of(skin_rates_numbers)};
  return networks.at(place_of(source));
}

const dsp::Network& count_confidence(RateEvidence::Source source) {
  static const std::array networks{dsp::network_of(chest_count_confidence_numbers),
                                   dsp::network_of(finger_count_confidence_numbers)};
  return networks.at(place_of(source));
}

const dsp::Network& rate_confidence(RateEvidence::Source source) {
  static const std::array networks{dsp::network_of(chest_rate_confidence_numbers),
                                   dsp::network_of(finger_rate_confidence_numbers),
                                   dsp::network_of(skin_rate_confidence_numbers)};
  return networks.at(place_of(source));
}

}  // namespace vitals::learned
