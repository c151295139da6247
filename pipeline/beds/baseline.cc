#include "pipeline/beds/baseline.h"

#include <algorithm>

namespace vitals {
namespace {

constexpr std::chrono::minutes period_length{10};
constexpr uint32_t least_values_in_period = 120;
constexpr std::chrono::hours baseline_length{8};
// The baseline ends this long ago, so that it does not follow the change that it is to show.
constexpr std::chrono::minutes baseline_age{40};
constexpr size_t least_baseline_periods = 3;

}  // namespace

void VitalBaseline::add(Span now, std::optional<double> value) {
  if (now - period_start >= period_length) {
    if (count >= least_values_in_period) {
      periods.push_back({period_start + period_length, sum / count});
    }
    std::erase_if(periods, [&](const Period& old) { return now - old.end > baseline_length; });
    period_start = now;
    sum = count = 0;
    update_earlier_median();
  }
  if (!value) return;
  sum += *value;
  ++count;
}

void VitalBaseline::update_earlier_median() {
  std::vector<double> earlier;
  for (const Period& period : periods) {
    if (period_start - period.end >= baseline_age) earlier.push_back(period.mean);
  }
  earlier_median.reset();
  if (earlier.size() < least_baseline_periods) return;
  const auto middle = earlier.begin() + std::ssize(earlier) / 2;
  std::ranges::nth_element(earlier, middle);
  earlier_median = *middle;
}

std::optional<VitalBaseline::Change> VitalBaseline::change(Span now) const {
  if (!earlier_median) return std::nullopt;
  const Period& last_but_one = periods[periods.size() - 2];
  if (now - last_but_one.end >= baseline_age) return std::nullopt;
  const auto [lower, higher] = std::minmax(periods.back().mean, last_but_one.mean);
  return Change{*earlier_median, std::clamp(*earlier_median, lower, higher)};
}

}  // namespace vitals
