#include "sensors/formats/table/row_timeline.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace vitals::table {
namespace {

constexpr double longest_gap_s = 3600;
constexpr double longest_frame_s = 0.2;
constexpr double burst_span_s = 2;  // long enough to even out bursts, short enough to follow drift
constexpr size_t most_held_rows = 1'000'000;

}  // namespace

RowTimeline::RowTimeline(const Timing& timing, std::shared_ptr<const FrameFormat> format)
    : timing_(timing),
      format_(std::move(format)),
      strays_(1 / timing.rate_hz, timing.gap_s, timing.leading_strays) {}

void RowTimeline::add(std::optional<Stamp> stamp, std::span<const float> values) {
  strays_.add(stamp);
  unjudged_.insert(unjudged_.end(), values.begin(), values.end());
  hold_judged_rows();
}

void RowTimeline::hold_judged_rows() {
  while (const auto verdict = strays_.take()) {
    const auto end = unjudged_.begin() + static_cast<ptrdiff_t>(format_->row_size());
    judged_row_.assign(unjudged_.begin(), end);
    unjudged_.erase(unjudged_.begin(), end);
    if (verdict->is_stray) {
      // What spoiled its stamp may have spoiled its values.
      judged_row_.front() = NAN;
      ++stray_rows_;
    }
    hold(verdict->is_stray ? std::nullopt : verdict->stamp, judged_row_);
  }
}

void RowTimeline::hold(std::optional<Stamp> stamp, std::span<const float> values) {
  if (stamp) follow(*stamp);
  if (!origin_s_) return place(static_cast<double>(rows_placed_) / timing_.rate_hz, values);
  if (held_rows() == most_held_rows) release(1 / timing_.rate_hz);
  held_.insert(held_.end(), values.begin(), values.end());
}

void RowTimeline::follow(const Stamp& stamp) {
  const double period_s = 1 / timing_.rate_hz;
  if (!origin_s_) {
    held_from_s_ = last_stamp_s_ = static_cast<double>(rows_placed_) * period_s;
    origin_s_ = stamp.time_s - held_from_s_;
    return;
  }
  if (stamp.cycle_s > 0 && stamp.time_s - *origin_s_ < last_stamp_s_ - stamp.cycle_s / 2) {
    *origin_s_ -= stamp.cycle_s;
  }
  const auto time_s = static_cast<double>(stamp.time_s - *origin_s_);
  const double step_s = time_s - last_stamp_s_;
  if (step_s < -std::max(1.0, timing_.gap_s) || step_s > longest_gap_s) {
    release(period_s);
    close_frame();
    origin_s_ = stamp.time_s - held_from_s_;
    last_stamp_s_ = held_from_s_;
    restarted_ = true;
    ++jumps_;
    return;
  }
  if (step_s <= 0) return;
  last_stamp_s_ = time_s;
  longest_step_s_ = std::max(longest_step_s_, step_s);
  const double span_s = time_s - held_from_s_;
  if (span_s <= 0 || (timing_.is_bursty && span_s < burst_span_s)) return;
  const auto rows = static_cast<double>(held_rows());
  // Rows that had piled up when the log began were sampled before its first stamp.
  if (timing_.is_bursty && rows_placed_ == 0 && rows * period_s > span_s + timing_.gap_s) {
    release(period_s);
    origin_s_ = stamp.time_s - held_from_s_;
    last_stamp_s_ = held_from_s_;
    return;
  }
  // Rows are missing if those held fall short of the span by more than stamps ever wander.
  // With no long step between stamps, the rows have only come more slowly than they did at first.
  const bool has_gap = std::exchange(longest_step_s_, 0) > timing_.gap_s &&
                       span_s - (rows - 1) * period_s > timing_.gap_s;
  release(has_gap ? period_s : span_s / rows);
  if (has_gap) {
    const auto missing = static_cast<uint64_t>(std::llround((time_s - held_from_s_) / period_s));
    lost_ += missing;
    missing_rows_ += missing;
  }
  held_from_s_ = time_s;
}

void RowTimeline::release(double step_s) {
  const size_t rows = held_rows();
  const size_t size = format_->row_size();
  for (size_t row = 0; row < rows; ++row) {
    place(held_from_s_ + static_cast<double>(row) * step_s,
          std::span(held_).subspan(row * size, size));
  }
  held_from_s_ += static_cast<double>(rows) * step_s;
  held_.clear();
}

void RowTimeline::place(double time_s, std::span<const float> values) {
  ++rows_placed_;
  elapsed_ = std::max(from_seconds(time_s), earliest_);
  if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); })) {
    ++lost_;
    return;
  }
  if (!open_.values.empty()) {
    const double off_grid_s = to_seconds(elapsed_ - open_.time_of_row(open_.rows()));
    if (lost_ > 0 || std::abs(off_grid_s) * timing_.rate_hz > 0.1 ||
        format_->range ||  // a radar's frame is one row
        static_cast<double>(open_.rows() + 1) > longest_frame_s * timing_.rate_hz) {
      close_frame();
    }
  }
  if (open_.values.empty()) {
    open_ = {.time = elapsed_,
             .format = format_,
             .lost_before = std::exchange(lost_, 0),
             .restarted = std::exchange(restarted_, false)};
  }
  open_.values.insert(open_.values.end(), values.begin(), values.end());
  earliest_ = open_.time_of_row(open_.rows() - 1) + FrameTime(1);
}

void RowTimeline::close_frame() {
  if (!open_.values.empty()) ready_.push_back(std::exchange(open_, {}));
}

void RowTimeline::finish() {
  strays_.finish();
  hold_judged_rows();
  release(1 / timing_.rate_hz);
  close_frame();
}

void RowTimeline::report(const std::filesystem::path& path, const WarningHandler& warn) const {
  const auto tell = [&](uint64_t count, std::string_view what) {
    if (count > 0) warn(about(path, fmt::format("{}: {}", what, count)));
  };
  tell(stray_rows_, "rows whose time strays from those around them, taken as gaps");
  tell(missing_rows_, "rows that the times skip, taken as gaps");
  tell(jumps_, "jumps of the clock, across which no time is taken to pass");
}

std::optional<Frame> RowTimeline::take() {
  if (ready_.empty()) return std::nullopt;
  Frame frame = std::move(ready_.front());
  ready_.pop_front();
  return frame;
}

}  // namespace vitals::table
