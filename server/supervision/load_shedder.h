#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/core/clock.h"

namespace vitals {

// Sheds sensors while the machine cannot keep up with all of them, so that the others stay on
// time, and brings them back once it can. It has no thread and no clock of its own.
class LoadShedder {
 public:
  struct Links {
    // Every sensor, starting with the one that can best be spared.
    std::function<std::vector<std::string>()> sensors;
    std::function<void(const std::string& sensor_id, bool is_shed)> set_shed;
  };

  explicit LoadShedder(Links links) : links_(std::move(links)) {}

  // `lag` is how long a probe took along the way of a reading.
  void on_probe(Span lag, SteadyTime now);
  // Forgets the sensors that are gone, since a new one of the same id starts out running.
  void on_reconfigured();

  Span lag() const { return lag_; }
  size_t shed_count() const { return shed_.size(); }

 private:
  void shed_some();
  void restore_some();

  Links links_;
  std::set<std::string> shed_;
  Span lag_{};
  int late_probes_ = 0;
  std::optional<SteadyTime> calm_since_;
};

}  // namespace vitals
