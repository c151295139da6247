#include "sensors/transport/stream/sample_clock.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace vitals {
namespace {

constexpr double first_span_s = 3;
constexpr double review_span_s = 6;
constexpr double tolerance = 0.02;
constexpr double far_off_share = 0.1;
constexpr double shortest_loss_s = 0.25;

bool agree(double a, double b, double share) { return std::abs(a / b - 1) <= share; }

}  // namespace

uint64_t SampleClock::count(uint64_t rows, double now_s) {
  rows_ += static_cast<double>(rows);
  arrivals_.push_back({now_s, rows_});
  if (now_s - arrivals_.front().time_s >= (rate_hz_ ? review_span_s : first_span_s)) review_rate();
  return rate_hz_ ? find_loss({now_s, rows_}) : 0;
}

std::optional<double> SampleClock::steady_rate_hz() const {
  const auto slope = [](const Arrival& from, const Arrival& to) {
    return (to.rows - from.rows) / (to.time_s - from.time_s);
  };
  const double start_s = arrivals_.front().time_s;
  const double span_s = arrivals_.back().time_s - start_s;
  double rate_hz = slope(arrivals_.front(), arrivals_.back());
  std::array<const Arrival*, 5> earliest{};  // in each fifth of the span
  for (int round = 0; round < 2; ++round) {
    const auto lag_s = [&](const Arrival& one) { return one.time_s - one.rows / rate_hz; };
    earliest = {};
    for (const Arrival& arrival : arrivals_) {
      const auto fifth = static_cast<size_t>(4.999 * (arrival.time_s - start_s) / span_s);
      const Arrival*& best = earliest.at(fifth);
      if (best == nullptr || lag_s(arrival) < lag_s(*best)) best = &arrival;
    }
    rate_hz = slope(*earliest[0], *earliest[4]);
  }
  const Arrival* middle = earliest[2] != nullptr ? earliest[2] : earliest[1];
  if (middle == nullptr) return std::nullopt;
  const bool is_steady = agree(slope(*earliest[0], *middle), slope(*middle, *earliest[4]), 0.05);
  return is_steady ? std::optional(rate_hz) : std::nullopt;
}

void SampleClock::review_rate() {
  const auto measured_hz = steady_rate_hz();
  const double keep_from_s = measured_hz ? arrivals_.back().time_s : arrivals_.front().time_s + 0.5;
  while (arrivals_.size() > 1 && arrivals_.front().time_s < keep_from_s) arrivals_.pop_front();
  if (!measured_hz) return;
  is_far_off_ = rate_hz_ && !is_in_doubt_ && !agree(*measured_hz, *rate_hz_, far_off_share);
  if (rate_hz_ && agree(*measured_hz, *rate_hz_, tolerance)) {
    is_in_doubt_ = false;
    return;
  }
  // A new rate restarts the graph, so it takes two reviews.
  if (rate_hz_ && !std::exchange(is_in_doubt_, true)) return;
  rate_hz_ = expected_hz_ && agree(*measured_hz, *expected_hz_, tolerance)
                 ? *expected_hz_
                 : std::round(10 * *measured_hz) / 10;
  is_in_doubt_ = false;
  lag_s_ = last_lag_s_ = std::nullopt;
}

// Rows that were only held up catch up within a second. Those that were lost do not.
uint64_t SampleClock::find_loss(const Arrival& arrival) {
  const double lag_s = arrival.time_s - arrival.rows / *rate_hz_;
  if (!lag_s_) second_start_s_ = arrival.time_s;
  lag_s_ = std::min(lag_s_.value_or(lag_s), lag_s);
  if (arrival.time_s - second_start_s_ < 1) return 0;
  const double rise_s = *lag_s_ - last_lag_s_.value_or(*lag_s_);
  last_lag_s_ = std::exchange(lag_s_, std::nullopt);
  return rise_s > shortest_loss_s ? static_cast<uint64_t>(std::llround(rise_s * *rate_hz_)) : 0;
}

}  // namespace vitals
