#include "sensors/formats/recording/recording.h"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "sensors/core/sound/chirp.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals {
namespace {

using Option = RecordingOptions::Option;

struct OptionName {
  std::string_view flag;
  std::string_view key;
};

OptionName names_for(Option option) {
  constexpr std::array<OptionName, 9> names{{{"--kind", "kind"},
                                             {"--rate", "rate_hz"},
                                             {"--layout", "layout"},
                                             {"--range-start", "range_start_m"},
                                             {"--carrier", "carrier_hz"},
                                             {"--column", "column"},
                                             {"--time-column", "time_column"},
                                             {"--decimal", "decimal"},
                                             {"--chirp", "chirp"}}};
  return names.at(static_cast<size_t>(option));
}

}  // namespace

std::string RecordingOptions::name_of(Option option) const {
  return std::string(from_flags ? names_for(option).flag : names_for(option).key);
}

Error RecordingOptions::error(Option option, const std::string& message) const {
  return invalid_argument(message, from_flags ? "" : name_of(option));
}

void RecordingOptions::check() const {
  const auto check_range = [&](Option option, std::optional<double> value, double low, double high,
                               std::string_view unit) {
    if (!value || (*value >= low && *value <= high)) return;
    throw error(option, fmt::format("{} is {:g}, but must be from {:g} to {:g} {}", name_of(option),
                                    *value, low, high, unit));
  };
  check_range(Option::rate, rate_hz, 1, 100'000, "Hz");
  check_range(Option::range_start, range_start_m, -2, 100, "m");
  check_range(Option::carrier, carrier_hz, 1e8, 1e12, "Hz, such as 7.29e9");
  try {
    if (!chirp.empty()) parse_chirp(chirp);
  } catch (const Error& cause) {
    throw error(Option::chirp, fmt::format("{}: {}", name_of(Option::chirp), cause.what()));
  }
}

double RecordingOptions::doppler_carrier_hz(const std::filesystem::path& path) const {
  if (carrier_hz) return *carrier_hz;
  throw error(
      Option::carrier,
      about(path,
            fmt::format(
                "the file does not tell the radar's frequency; give {} in Hz, such as 24.125e9",
                name_of(Option::carrier))));
}

void RecordingOptions::warn_if_rate_differs(double stated_hz, const std::filesystem::path& path,
                                            const WarningHandler& warn) const {
  if (!rate_hz || std::abs(*rate_hz / stated_hz - 1) < 1e-5) return;
  warn(about(
      path, fmt::format("{} is ignored: the file says {:g} Hz", name_of(Option::rate), stated_hz)));
}

}  // namespace vitals
