#include "sensors/formats/schema/frame_schema.h"

#include <cmath>
#include <utility>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr double slowest_rate_hz = 1e-6;
constexpr double fastest_rate_hz = 1e6;
constexpr int64_t latest_time_ns = int64_t{1} << 61;
// Each second gives a reading, and a few bytes must not stand for centuries.
constexpr double longest_frame_s = 86400;

v1::FrameFormat format_message(const FrameFormat& format) {
  v1::FrameFormat message;
  message.set_rate_hz(format.rate_hz);
  message.set_width(format.width);
  message.set_is_complex(format.is_complex);
  message.set_carrier_hz(format.carrier_hz);
  message.set_unit(format.unit);
  message.mutable_channels()->Assign(format.channels.begin(), format.channels.end());
  if (format.range) {
    message.mutable_range()->set_start_m(format.range->start_m);
    message.mutable_range()->set_step_m(format.range->step_m);
  }
  if (format.chirp) {
    v1::FrameFormat::Chirp& chirp = *message.mutable_chirp();
    chirp.set_start_hz(format.chirp->start_hz);
    chirp.set_end_hz(format.chirp->end_hz);
    chirp.set_samples(format.chirp->samples);
    chirp.set_period_samples(format.chirp->period_samples);
  }
  return message;
}

FrameFormat format_of(const v1::FrameFormat& message) {
  FrameFormat format{.rate_hz = message.rate_hz(),
                     .width = message.width(),
                     .is_complex = message.is_complex(),
                     .carrier_hz = message.carrier_hz(),
                     .unit = message.unit(),
                     .channels = {message.channels().begin(), message.channels().end()}};
  if (message.has_range()) format.range = {message.range().start_m(), message.range().step_m()};
  if (message.has_chirp()) {
    const v1::FrameFormat::Chirp& chirp = message.chirp();
    format.chirp = {chirp.start_hz(), chirp.end_hz(), chirp.samples(), chirp.period_samples()};
  }
  return format;
}

bool makes_sense(const FrameFormat& format) {
  return format.width > 0 && format.rate_hz >= slowest_rate_hz &&
         format.rate_hz <= fastest_rate_hz && std::isfinite(format.carrier_hz) &&
         (format.channels.empty() || format.channels.size() == format.width) &&
         (!format.range || (format.range->step_m > 0 && std::isfinite(format.range->start_m))) &&
         (!format.chirp ||
          (format.chirp->samples > 0 && format.chirp->samples <= format.chirp->period_samples &&
           static_cast<double>(format.chirp->period_samples) <= fastest_rate_hz));
}

bool fits(const v1::Frame& message, const FrameFormat& format) {
  const size_t values = message.values_size();
  if (values == 0 || values % format.row_size() != 0) return false;
  const size_t later_rows = values / format.row_size() - 1;
  return static_cast<double>(later_rows) <= longest_frame_s * format.rate_hz &&
         message.time_ns() >= -latest_time_ns && message.time_ns() <= latest_time_ns;
}

}  // namespace

v1::Frame FrameEncoder::encode(const Frame& frame,
                               const std::shared_ptr<const v1::FrameOrigin>& origin) {
  v1::Frame message;
  if (std::exchange(origin_, origin) != origin) *message.mutable_origin() = *origin;
  if (!format_ || *format_ != *frame.format)
    *message.mutable_format() = format_message(*frame.format);
  format_ = frame.format;
  message.set_time_ns(frame.time.count());
  message.mutable_values()->Assign(frame.values.begin(), frame.values.end());
  message.set_lost_before(frame.lost_before);
  message.set_restarted(frame.restarted);
  return message;
}

Frame FrameDecoder::decode(const v1::Frame& message) {
  if (message.has_format()) format_ = std::make_shared<FrameFormat>(format_of(message.format()));
  if (!format_ || !makes_sense(*format_) || !fits(message, *format_)) {
    throw Error(Error::Kind::bad_data, "a frame does not fit its format");
  }
  return {.time = FrameTime(message.time_ns()),
          .format = format_,
          .values = {message.values().begin(), message.values().end()},
          .lost_before = message.lost_before(),
          .restarted = message.restarted()};
}

}  // namespace vitals
