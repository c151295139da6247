#include "pipeline/stages/common/zone_settings.h"

#include <fmt/format.h>

#include "pipeline/core/error.h"

namespace vitals {

ZoneSettings::ZoneSettings(Stage* owner, double default_far_m)
    : near_m_(owner, {"near_m", "m", 0.35, 0, 10, "Start of the zone in which a chest is sought."}),
      far_m_(owner, {"far_m", "m", default_far_m, 0, 10, "End of that zone."}),
      exclusions_m_(owner, {"exclusions_m", "m", std::vector<double>{}, 0, 10,
                            "Stretches to ignore, each as a near and a far distance."}) {}

void ZoneSettings::check() const {
  require_below(near_m_, far_m_);
  const std::vector<double>& bounds = exclusions_m_();
  for (size_t i = 0; i < bounds.size(); i += 2) {
    if (i + 1 == bounds.size() || bounds[i] >= bounds[i + 1]) {
      throw invalid_argument("an exclusion is a near and then a farther distance, as in [2, 2.4]",
                             "exclusions_m");
    }
  }
  constexpr double step_m = 0.01;
  for (int step = 0; near_m_() + step * step_m < far_m_(); ++step) {
    if (!excludes(near_m_() + step * step_m)) return;
  }
  throw invalid_argument("the exclusions cover the whole zone; narrow them", "exclusions_m");
}

BinSpan ZoneSettings::bins(const RangeAxis& axis, dsp::Index count) const {
  const double last_m = axis.distance_m(static_cast<double>(count - 1));
  if (near_m_() > last_m || far_m_() < axis.start_m) {
    throw invalid_argument(
        fmt::format("the zone, {:g} to {:g} m, lies outside the frames, which cover {:.2f} to "
                    "{:.2f} m; move the zone or widen the frames",
                    near_m_(), far_m_(), axis.start_m, last_m));
  }
  return bins_around(axis, count, near_m_(), 0, far_m_() - near_m_());
}

bool ZoneSettings::excludes(double distance_m) const {
  const std::vector<double>& bounds = exclusions_m_();
  for (size_t i = 0; i + 1 < bounds.size(); i += 2) {
    if (distance_m >= bounds[i] && distance_m <= bounds[i + 1]) return true;
  }
  return false;
}

}  // namespace vitals
