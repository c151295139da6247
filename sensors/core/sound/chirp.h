#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pipeline/core/frame.h"

namespace vitals {

// 18 to 21 kHz for 20 ms in every 100, at any sample rate.
Chirp default_chirp(double rate_hz);

// From "START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES". Throws Error, which names no option.
Chirp parse_chirp(std::string_view text);
std::string to_string(const Chirp& chirp);

// Throws Error if sound sampled at `rate_hz` cannot hold the chirp.
void check_chirp_fits(const Chirp& chirp, double rate_hz);

// One period at full scale. The ends of the sweep are rounded off, or they would click.
std::vector<float> chirp_period(const Chirp& chirp, double rate_hz);
// The same sweep at any instant, counted in samples from its start.
double chirp_at(const Chirp& chirp, double rate_hz, double sample);

}  // namespace vitals
