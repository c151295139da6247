#include "pipeline/core/reading.h"

#include <array>

namespace vitals {

std::string_view to_string(Status status) {
  constexpr std::array names{"ok",           "warming_up",   "motion",         "weak_signal",
                             "nobody_there", "apnea",        "sensor_offline", "not_measured",
                             "probe_off",    "no_face",      "too_dark",       "no_pulse",
                             "too_slow",     "someone_else", "sensor_moved",   "below_range",
                             "above_range"};
  return names.at(static_cast<size_t>(status));
}

Reading Reading::offline(FrameTime time) {
  const Vital none = Vital::missing(Status::sensor_offline);
  return {.time = time,
          .heart_rate_bpm = none,
          .respiration_rate_bpm = none,
          .distance_m = none,
          .motion_level = none};
}

Frame Reading::as_frame() const {
  static const auto format = channel_format(1, {"heart_rate_bpm", "respiration_rate_bpm",
                                                "distance_m", "motion_level", "present", "apnea"});
  std::optional<double> present;
  if (presence.occupancy != Occupancy::unknown) present = presence.occupancy == Occupancy::occupied;
  return row_frame(time, format,
                   {heart_rate_bpm.value, respiration_rate_bpm.value, distance_m.value,
                    motion_level.value, present, std::optional<double>(breathing.apnea)});
}

}  // namespace vitals
