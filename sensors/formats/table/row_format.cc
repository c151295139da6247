#include "sensors/formats/table/row_format.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "pipeline/core/near_miss.h"
#include "sensors/core/frame_formats.h"
#include "sensors/formats/table/cells.h"

namespace vitals::table {
namespace {

double scale_of(const Column& column, const Signal& signal) {
  const auto words = words_of(column.name);
  if (words.empty() || !signal.other_units.contains(words.back())) return 1;
  return signal.other_units.at(words.back());
}

bool holds_fractions(const Shape& shape, const Selection& selection) {
  long double largest = 0;
  for (const size_t column : selection.channels) {
    for (const long double value : shape.columns[column].values) largest = std::max(largest, value);
  }
  return largest > 0.05 && largest <= 1;
}

}  // namespace

std::shared_ptr<const FrameFormat> row_format(const Signal& signal, const Selection& selection,
                                              double rate_hz, const RecordingOptions& options,
                                              const std::filesystem::path& path) {
  if (signal.kind == SensorKind::doppler) {
    return doppler_format(options.doppler_carrier_hz(path), rate_hz, signal.channels.size() == 2);
  }
  auto names = names_of(signal.channels, &Signal::Channel::name);
  for (const auto& [name, column] : selection.extras) names.emplace_back(name);
  return channel_format(rate_hz, std::move(names), signal.unit);
}

std::vector<double> scales_of(const Shape& shape, const Signal& signal, const Selection& selection,
                              const InputFile& file, const WarningHandler& warn) {
  std::vector<double> scales;
  scales.reserve(selection.channels.size());
  for (const size_t column : selection.channels) {
    scales.push_back(scale_of(shape.columns[column], signal));
  }
  if (signal.kind == SensorKind::camera && holds_fractions(shape, selection)) {
    scales.assign(scales.size(), 255);
    warn(file.about("no colour is above 1, so 1 is taken to be full brightness"));
  }
  return scales;
}

std::string describe_columns(const Shape& shape, const Signal& signal, const Selection& selection,
                             const std::vector<double>& scales) {
  std::string text;
  for (size_t channel = 0; channel < scales.size(); ++channel) {
    text += fmt::format(", {} from {}", signal.channels[channel].name,
                        label_of(shape, selection.channels[channel]));
    if (scales[channel] != 1) text += fmt::format(" times {:g}", scales[channel]);
  }
  if (selection.time) text += fmt::format(", time from {}", label_of(shape, *selection.time));
  return text;
}

float sample_of(double value) {
  using Limits = std::numeric_limits<float>;
  return std::abs(value) <= Limits::max() ? static_cast<float>(value) : Limits::quiet_NaN();
}

float extra_of(double value) { return value >= 0 && value <= 100 ? static_cast<float>(value) : 0; }

}  // namespace vitals::table
