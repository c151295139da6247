#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "server/monitor/alert_feed.h"
#include "server/monitor/bed_monitor.h"
#include "server/store/write_queue.h"

namespace vitals {

// Holds every bed, and carries out what they say. It has no thread, no clock and no disk of its
// own: use it from one thread, tell it the time, and call tick() every `tick_period`.
class Monitor {
 public:
  struct Links {
    WriteQueue::Writer write;
    WriteQueue::OverdueKeeper keep_overdue;
    AlertFeed::Fetch fetch_events;
    std::function<void(const std::string& sensor_id, const SensorMemory&)> recall;
    VitalsFeed::Later later;
    // For each sensor of a bed that raises a physiological alert. May be empty.
    std::function<void(const v1::Alert&, const std::string& sensor_id, BedPast)> keep_evidence{};
  };

  Monitor(const Plan& plan, StoredState stored, const std::string& boot_id, Links links,
          Moment now);

  // `blank` are running sensors that have forgotten their bed, and wait to be given its memory.
  void reconfigure(const Plan& plan, const std::set<std::string>& blank, Moment now);
  void on_event(const SensorEvent& event, Moment now);
  void on_written(const std::string& problem, Moment now);
  void tick(Moment now);
  // For an alert about the daemon itself. `type` names its row of the alert table.
  void report(const std::string& type, Finding finding, Moment now);

  // For commands.h. Whoever changes a bed must then have its events carried out. The first two
  // throw Error when there is no such bed or open alert.
  Bed& bed_to_change(const std::string& id, const std::string& field);
  std::pair<const std::string&, Bed&> owner_of_alert(uint64_t id);
  Bed& daemon_as_bed(Moment now);  // its id is empty
  void carry_out(const std::string& bed_id, Moment now);
  // Throws Error unless the bed can be taken off the list.
  void delete_bed(const std::string& id, const std::string& actor, Moment now);
  // For stays and actions. No other run makes the same.
  std::string new_id();
  // For restored alerts. No new one gets an id up to `beyond`, or one of `count` further ids.
  // Returns the last of those.
  uint64_t reserve_alert_ids(uint64_t beyond, uint64_t count) {
    return alert_ids_.last = std::max(alert_ids_.last, beyond) + count;
  }
  // These two are for a stay that no bed need hold any longer.
  void record(const v1::Stay& stay, Moment now);
  void record_action_on(const v1::Stay& stay, ActionKind kind, const std::string& actor,
                        Moment now);

  // Calls `done` once all that is known so far is on disk, or the disk has failed.
  void flush(Moment now, std::function<void()> done);
  // Empty while the disk is well.
  std::string storage_problem(Moment now) const { return writes_.problem(now); }

  // These three throw Error when an id is unknown. `field` is where the caller got it from.
  const BedMonitor& bed(const std::string& id, const std::string& field) const;
  const SensorMonitor& sensor(const std::string& id, const std::string& field) const;
  std::shared_ptr<Subscription> subscribe(const v1::StreamVitalsRequest& request, Outlet& outlet);
  std::shared_ptr<Subscription> subscribe(const v1::StreamAlertsRequest& request, Outlet& outlet);

  // Those that have a sensor.
  const ById<BedMonitor>& beds() const { return beds_; }
  // Also those that have lost their last.
  const ById<const BedMonitor*>& listed_beds() const { return listed_beds_; }
  // Null unless the stay goes on.
  const BedMonitor* bed_of_stay(const std::string& stay_id) const;
  StayProfiles stay_profiles() const;
  const ById<const SensorMonitor*>& sensors() const { return sensors_; }
  const AlertFeed& alerts() const { return alert_feed_; }
  const VitalsFeed& vitals() const { return vitals_feed_; }

 private:
  Bed& bed_named(const std::string& id, Moment now);
  void list_beds(const Plan& plan);
  void remind(const std::string& sensor_id);
  void record(const std::string& bed_id, const AlertEvent& event, Moment now);
  void record(const std::string& bed_id, const Action& action, Moment now);
  void record(const std::string& bed_id, const Episode& episode);
  void settle(Moment now);

  Links links_;
  std::string boot_id_;
  uint64_t ids_made_ = 0;
  WriteQueue writes_;
  VitalsFeed vitals_feed_;
  AlertFeed alert_feed_;
  uint64_t last_sequence_;
  AlertIds alert_ids_;
  bool state_was_lost_;
  // Also those that no sensor names now, since someone may still be in one. The one whose id is
  // empty holds the daemon's own alerts, which so are paused, acknowledged and stored as any other.
  std::map<std::string, Bed> all_beds_;
  ById<BedMonitor> beds_;
  ById<BedMonitor> unwatched_beds_;
  ById<const BedMonitor*> listed_beds_;
  ById<const SensorMonitor*> sensors_;
};

}  // namespace vitals
