#include "clients/python/native/fed_recording.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sensors/core/frame_formats.h"
#include "sensors/core/sound/chirp.h"
#include "sensors/formats/x4/radar.h"

namespace vitals::python {
namespace {

std::shared_ptr<const FrameFormat> stream_format(const RecordingOptions& options, size_t columns,
                                                 bool is_complex) {
  constexpr size_t fewest_bins = 8;
  const double rate_hz = options.rate_hz.value();
  const auto require = [](bool holds, const std::string& shape) {
    if (!holds) throw invalid_argument("a stream of this kind takes " + shape);
  };
  switch (options.kind.value()) {
    case SensorKind::uwb:
      require(is_complex && columns >= fewest_bins && columns <= x4::most_bins(x4::Layout::iq),
              "complex frames by range bins, such as block[None, :] for one frame");
      return std::make_shared<const FrameFormat>(x4::frame_format(
          x4::Layout::iq, columns, options.range_start_m.value_or(x4::board_offset_m), rate_hz,
          options.carrier_hz.value_or(x4::low_carrier_hz)));
    case SensorKind::doppler:
      require(columns == 1 || (columns == 2 && !is_complex), "one column, or those of I and Q");
      return doppler_format(options.doppler_carrier_hz("the stream"), rate_hz,
                            is_complex || columns == 2);
    case SensorKind::camera:
      require(!is_complex && columns == 3, "the three columns red, green and blue, from 0 to 255");
      return channel_format(rate_hz, {"r", "g", "b"});
    case SensorKind::sonar: {
      require(!is_complex && columns == 1, "one column of sound");
      const Chirp chirp =
          options.chirp.empty() ? default_chirp(rate_hz) : parse_chirp(options.chirp);
      check_chirp_fits(chirp, rate_hz);
      return sonar_format(chirp, rate_hz, 1);
    }
    default:
      require(!is_complex && columns == 1, "one column of real numbers");
      return options.kind == SensorKind::ppg ? ppg_format(rate_hz)
                                             : channel_format(rate_hz, {"displacement"}, "mm");
  }
}

}  // namespace

FedRecording::FedRecording(const RecordingOptions& options, size_t columns, bool is_complex)
    : kind_(options.kind.value()),
      columns_(columns),
      is_complex_(is_complex),
      format_(stream_format(options, columns, is_complex)) {}

void FedRecording::feed(std::span<const float> values, size_t columns, bool is_complex) {
  if (columns != columns_ || is_complex != is_complex_) {
    throw invalid_argument(
        "every block of a stream must have the columns and the type of the first");
  }
  const size_t width = format_->row_size();
  for (size_t first = 0; first < values.size(); first += width, ++rows_) {
    const std::span<const float> row = values.subspan(first, width);
    if (!std::ranges::all_of(row, [](float value) { return std::isfinite(value); })) {
      ++lost_rows_;
      continue;
    }
    if (frames_.empty() || lost_rows_ > 0 || format_->range) {
      frames_.push_back(
          {.time = time_of(rows_), .format = format_, .lost_before = std::exchange(lost_rows_, 0)});
    }
    frames_.back().values.insert(frames_.back().values.end(), row.begin(), row.end());
  }
}

std::optional<Frame> FedRecording::next() {
  if (frames_.empty()) return std::nullopt;
  Frame frame = std::move(frames_.front());
  frames_.pop_front();
  return frame;
}

}  // namespace vitals::python
