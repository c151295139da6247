#pragma once

#include <optional>
#include <string>

#include "clients/ward/api.pb.h"
#include "clients/ward/common/clock.h"

namespace vitals::ward {

// The latest that a daemon has said of one bed, for as long as it can be believed.
class BedView {
 public:
  // With the wait for the next tick, it comes to less than 3 s.
  static constexpr std::chrono::milliseconds stale_after{2500};

  void update(const v1::BedVitals& vitals, Time now);
  void rename(const std::string& display_name);

  bool is_fresh(Time now) const { return heard_ && now - *heard_ < stale_after; }
  bool has_changed(Time now) const { return has_changed_ || was_fresh_ != is_fresh(now); }

  // Fills all but the daemon and the id.
  void describe(bool is_reachable, Time now, api::Bed& bed) const;
  // The same with the waveforms since the last time, after which nothing counts as changed.
  void take_changes(bool is_reachable, Time now, api::Bed& bed);

 private:
  std::string display_name_;
  v1::BedVitals vitals_;
  v1::Waveforms unsent_;
  std::optional<Time> heard_;
  bool has_changed_ = true;
  bool was_fresh_ = false;
};

}  // namespace vitals::ward
