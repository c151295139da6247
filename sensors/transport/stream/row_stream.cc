#include "sensors/transport/stream/row_stream.h"

#include <algorithm>

#include <fmt/format.h>

#include "sensors/core/log.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr double shortest_frame_s = 0.05;
constexpr double slowest_hz = 8;
// A flat PPG first reads as a probe that is off, and so shows no rate meanwhile. A flat radar would
// pass for a pause between breaths, and go on showing one.
constexpr auto longest_ppg_standstill = 6s;
constexpr auto longest_radar_standstill = 2s;

}  // namespace

RowStream::RowStream(Settings settings, std::function<void(Frame)> on_frame)
    : settings_(std::move(settings)),
      on_frame_(std::move(on_frame)),
      clock_(settings_.format->rate_hz > 0 ? std::optional(settings_.format->rate_hz)
                                           : std::nullopt) {}

void RowStream::add(std::span<const float> rows) {
  if (rows.empty()) return;
  arrived_at_ = Clock::now();
  follow_changes(rows);
  const uint64_t lost =
      clock_.count(rows.size() / settings_.format->row_size(), to_seconds(arrived_at_ - began_));
  if (clock_.rate_hz().value_or(0) < slowest_hz) return;
  follow_rate();
  open_.time += from_seconds(static_cast<double>(lost) / open_.format->rate_hz);
  open_.lost_before += lost;
  open_.values.insert(open_.values.end(), rows.begin(), rows.end());
  if (static_cast<double>(open_.rows()) < shortest_frame_s * open_.format->rate_hz) return;
  Frame frame = std::exchange(open_, {open_.time_of_row(open_.rows()), open_.format});
  if (!is_stuck() && !clock_.is_far_off()) on_frame_(std::move(frame));
}

void RowStream::follow_changes(std::span<const float> rows) {
  const size_t size = settings_.format->row_size();
  const auto spo2 = settings_.format->find_channel(spo2_channel);
  for (; !rows.empty(); rows = rows.subspan(size)) {
    const auto row = rows.first(size);
    // An oximeter that has no finger or no pulse may hold its trace still, but gives no saturation.
    if ((spo2 && row[*spo2] == 0) || (has_rows() && !std::ranges::equal(row, last_row_))) {
      changed_at_ = arrived_at_;
    }
    last_row_.assign(row.begin(), row.end());
  }
}

void RowStream::follow_rate() {
  if (open_.format && open_.format->rate_hz == clock_.rate_hz()) return;
  FrameFormat format = *settings_.format;
  format.rate_hz = *clock_.rate_hz();
  open_.format = std::make_shared<const FrameFormat>(std::move(format));
  if (clock_.is_as_expected()) return;
  warn_of_sensor(settings_.sensor_id,
                 fmt::format("the device runs {}; the measured rate is used", pace()));
}

bool RowStream::is_stuck() const {
  const bool is_radar = settings_.format->carrier_hz > 0;
  return !changed_at_ || arrived_at_ - *changed_at_ >
                             (is_radar ? longest_radar_standstill : longest_ppg_standstill);
}

std::string RowStream::pace() const {
  std::string text = fmt::format("at {:g} samples/s", clock_.rate_hz().value_or(0));
  if (clock_.is_as_expected()) return text;
  return fmt::format("{}, not the expected {:g}", text, settings_.format->rate_hz);
}

std::optional<std::string> RowStream::diagnosis() const {
  if (!has_rows() || Clock::now() - arrived_at_ > 1s) return std::nullopt;
  if (is_stuck()) {
    return "the device keeps repeating one value; check its wiring, and that its input is not "
           "saturated";
  }
  return fmt::format(
      "samples come unevenly, or fewer than {} a second; make the device send at a steady rate",
      slowest_hz);
}

std::chrono::milliseconds RowStream::time_to_start(std::chrono::milliseconds first_row) const {
  return has_rows() ? first_row + 6s : first_row;
}

}  // namespace vitals
