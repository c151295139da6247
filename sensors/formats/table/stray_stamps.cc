#include "sensors/formats/table/stray_stamps.h"

#include <algorithm>
#include <cmath>

namespace vitals::table {
namespace {

constexpr size_t longest_stray_run = 200;

long double median_of(std::vector<long double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

double step_between_s(const Stamp& from, const Stamp& to) {
  const auto step_s = static_cast<double>(to.time_s - from.time_s);
  return to.cycle_s > 0 && step_s < -to.cycle_s / 2 ? step_s + to.cycle_s : step_s;
}

}  // namespace

size_t leading_strays(const Column& column) {
  constexpr size_t most = 8;
  constexpr long double furthest_steps = 100;
  const std::vector<long double>& times = column.values;
  std::vector<long double> rises;
  for (size_t row = 1; row < times.size(); ++row) {
    if (times[row] > times[row - 1]) rises.push_back(times[row] - times[row - 1]);
  }
  if (rises.size() < most || column.cycle > 0) return 0;
  const long double reach = furthest_steps * median_of(rises);
  const long double usual =
      median_of({times.begin(), times.begin() + std::min<ptrdiff_t>(std::ssize(times), 4 * most)});
  for (size_t row = 0; row <= most; ++row) {
    if (std::abs(times[row] - usual) <= reach) return row;
  }
  return 0;
}

std::optional<StrayStamps::Verdict> StrayStamps::take() {
  if (waiting_.empty()) return std::nullopt;
  const std::optional<Stamp> stamp = waiting_.front();
  if (stamp && leading_ > 0) {
    --leading_;
    strays_ = 1;
  } else if (stamp && last_ && strays_ == 0) {
    const std::optional<size_t> strays = strays_at_front();
    if (!strays) return std::nullopt;
    strays_ = *strays;
  }
  const bool is_stray = stamp && strays_ > 0;
  strays_ -= std::min<size_t>(strays_, 1);
  waiting_.pop_front();
  ++rows_since_last_;
  if (stamp && !is_stray) {
    last_ = stamp;
    rows_since_last_ = 0;
  }
  return Verdict{stamp, is_stray};
}

std::optional<size_t> StrayStamps::strays_at_front() const {
  const auto follows_last = [&](size_t row) {
    constexpr double drift = 1.1;
    const double step_s = step_between_s(*last_, *waiting_[row]);
    return step_s >= 0 &&
           step_s <= static_cast<double>(rows_since_last_ + row) * period_s_ * drift + gap_s_;
  };
  // A counter that wraps within a few rows comes back to any value by itself.
  const double cycle_s = waiting_.front()->cycle_s;
  if (follows_last(0) || (cycle_s > 0 && cycle_s < 2 * longest_stray_run * period_s_)) return 0;
  if (waiting_.size() <= longest_stray_run && !has_ended_) return std::nullopt;

  const double jump_s = std::abs(step_between_s(*last_, *waiting_.front()));
  if (waiting_.size() == 1) return jump_s > 100 * std::max(period_s_, gap_s_ / 2) ? 1 : 0;
  Stamp before = *waiting_.front();
  for (size_t row = 1; row < waiting_.size(); ++row) {
    if (!waiting_[row]) continue;
    // A clock that restarted may also reach the old time again, but by small steps.
    const double step_s = step_between_s(before, *waiting_[row]);
    if (jump_s > gap_s_ && follows_last(row) && (step_s < 0 || step_s > gap_s_)) return row;
    before = *waiting_[row];
  }
  return 0;
}

}  // namespace vitals::table
