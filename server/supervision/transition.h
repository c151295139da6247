#pragma once

#include <set>

#include "server/supervision/supervisor.h"

namespace vitals {

// Takes the running sensors from one plan to the next, or back. It touches only those that differ,
// and waits for their devices. The plans must outlive it.
class Transition {
 public:
  Transition(Supervisor& supervisor, const Plan& current, const Plan& next);

  // Throws Error when a sensor that was delivering frames does not with its new settings.
  void attempt();
  void undo();
  // Removes the sensors that are gone. The new ones are then for the caller to start.
  void finish();

  const std::vector<const SensorPlan*>& added() const { return added_; }
  // Those that must now be given their bed's memory, whichever way it went.
  const std::set<std::string>& blank() const { return blank_; }

 private:
  struct Changed {
    const SensorPlan* before;
    const SensorPlan* after;
  };

  Supervisor& supervisor_;
  std::vector<Changed> changed_;
  std::vector<const SensorPlan*> added_;
  std::vector<const SensorPlan*> removed_;
  std::set<std::string> blank_;
};

}  // namespace vitals
