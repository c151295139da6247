#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace vitals {

// The true rate of a device that neither counts nor stamps its samples, from when they arrive.
// Samples can be late but never early, so it trusts the earliest arrivals.
class SampleClock {
 public:
  // `expected_hz` is used as it stands, if the device keeps within 2 % of it.
  explicit SampleClock(std::optional<double> expected_hz) : expected_hz_(expected_hz) {}

  // Notes that `rows` more had come by `now_s`. Returns how many it has just found to be missing.
  uint64_t count(uint64_t rows, double now_s);

  // Empty until the device has kept a steady rate for 3 s.
  std::optional<double> rate_hz() const { return rate_hz_; }
  bool is_as_expected() const { return !expected_hz_ || rate_hz_ == expected_hz_; }
  // The last review found a rate so unlike the one in use that vitals would be wrong by it.
  bool is_far_off() const { return is_far_off_; }

 private:
  struct Arrival {
    double time_s;
    double rows;  // so far
  };

  // Empty unless both halves of the arrivals agree.
  std::optional<double> steady_rate_hz() const;
  void review_rate();
  uint64_t find_loss(const Arrival& arrival);

  std::optional<double> expected_hz_;
  std::optional<double> rate_hz_;
  std::deque<Arrival> arrivals_;
  double rows_ = 0;
  bool is_in_doubt_ = false;  // the last review disagreed with the rate in use
  bool is_far_off_ = false;
  // The least by which rows were late in this second, and in the one before.
  double second_start_s_ = 0;
  std::optional<double> lag_s_;
  std::optional<double> last_lag_s_;
};

}  // namespace vitals
