#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "clients/ctl/analyze/row.h"

namespace vitals::analyze {

// Counts of each value in tenths, which give the median in bounded memory.
class Histogram {
 public:
  void add(const Vital& vital);
  uint64_t count() const { return count_; }
  std::optional<double> median() const;

 private:
  std::map<int64_t, uint64_t> by_tenths_;
  uint64_t count_ = 0;
};

// What the rows of a recording come to.
struct Totals {
  uint64_t seconds = 0;
  Histogram heart{};
  Histogram breathing{};
  Histogram spo2{};
  uint64_t occupied_s = 0;
  uint64_t apneas = 0;
  // Without these, a count of 0 says only that the sensor could not tell.
  bool has_judged_presence = false;
  bool has_judged_breathing = false;
  std::map<std::string, uint64_t> alerts_raised{};  // by title
  // In the last row.
  bool is_in_apnea = false;
  std::vector<Alert> active_alerts{};

  void add(const Row& row);
  // Whether the last row did not have it.
  bool is_new(const Alert& alert) const;
};

}  // namespace vitals::analyze
