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
  }
  if (!value) return;
  sum += *value;
  ++count;
}

std::optional<VitalBaseline::Change> VitalBaseline::change(Span now) const {
  std::vector<double> earlier;
  std::vector<double> lately;
  for (const Period& period : periods) {
    (now - period.end >= baseline_age ? earlier : lately).push_back(period.mean);
  }
  if (earlier.size() < least_baseline_periods || lately.size() < 2) return std::nullopt;
  const auto middle = earlier.begin() + std::ssize(earlier) / 2;
  std::ranges::nth_element(earlier, middle);
  const auto [lower, higher] = std::minmax(lately.back(), lately[lately.size() - 2]);
  return Change{*middle, std::clamp(*middle, lower, higher)};
}

}  // namespace vitals
