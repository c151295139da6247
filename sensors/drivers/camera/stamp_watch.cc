#include "sensors/drivers/camera/stamp_watch.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vitals::video {

void StampWatch::note(double stamp_s, double arrival_s) {
  constexpr double span_s = 2.5;
  constexpr double most_drift = 0.04;
  const double lag_s = arrival_s - stamp_s;
  lag_s_ = std::min(lag_s_.value_or(lag_s), lag_s);
  if (!span_start_s_) span_start_s_ = arrival_s;
  if (arrival_s - *span_start_s_ < span_s) return;
  span_start_s_ = arrival_s;
  const double drift = (*lag_s_ - last_lag_s_.value_or(*lag_s_)) / span_s;
  last_lag_s_ = std::exchange(lag_s_, std::nullopt);
  if (std::abs(drift) <= most_drift) {
    spans_adrift_ = 0;
  } else {
    spans_adrift_ = drift > 0 ? std::max(spans_adrift_, 0) + 1 : std::min(spans_adrift_, 0) - 1;
  }
}

// A stream begins with a backlog, which takes some seconds to catch up.
bool StampWatch::keeps_time() const { return spans_adrift_ > -5 && spans_adrift_ < 3; }

}  // namespace vitals::video
