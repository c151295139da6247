#include "server/supervision/transition.h"

#include <fmt/core.h>

#include "server/config/settings.h"

namespace vitals {
namespace {

constexpr std::chrono::seconds trial_deadline{10};

}  // namespace

Transition::Transition(Supervisor& supervisor, const Plan& current, const Plan& next)
    : supervisor_(supervisor) {
  auto unclaimed = current.sensors();
  for (const auto& [id, after] : next.sensors()) {
    const auto old = unclaimed.extract(id);
    if (!old) {
      added_.push_back(after);
      continue;
    }
    const SensorPlan* before = old.mapped();
    if (same(before->config, after->config) && before->graph == after->graph) continue;
    changed_.push_back({before, after});
    if (before->config.bed() != after->config.bed() || before->graph.kind != after->graph.kind) {
      blank_.insert(id);
    }
  }
  for (const auto& [id, gone] : unclaimed) removed_.push_back(gone);
}

void Transition::attempt() {
  if (changed_.empty()) return;
  // A sensor that stays may be taking over the device of one that goes.
  for (const SensorPlan* gone : removed_) supervisor_.halt(gone->config.id());
  std::map<std::string, std::future<std::string>> trials;
  for (const Changed& sensor : changed_) {
    if (supervisor_.prepare(*sensor.after)) trials[sensor.after->config.id()];
  }
  for (const Changed& sensor : changed_) {
    const std::string& id = sensor.after->config.id();
    auto verdict = supervisor_.change(*sensor.after, blank_.contains(id));
    if (trials.contains(id)) trials[id] = std::move(verdict);
  }
  const auto deadline = std::chrono::steady_clock::now() + trial_deadline;
  for (auto& [id, verdict] : trials) {
    const std::string problem = verdict.wait_until(deadline) == std::future_status::ready
                                    ? verdict.get()
                                    : fmt::format("no frame came in {} s", trial_deadline.count());
    if (problem.empty()) continue;
    throw Error(Error::Kind::failed_precondition,
                fmt::format("sensor {} does not work with the new settings, so the old ones are "
                            "back: {}",
                            id, problem));
  }
}

void Transition::undo() {
  if (changed_.empty()) return;
  for (const Changed& sensor : changed_) supervisor_.prepare(*sensor.before);
  std::vector<std::future<std::string>> back;
  back.reserve(changed_.size());
  for (const Changed& sensor : changed_) {
    back.push_back(supervisor_.change(*sensor.before, blank_.contains(sensor.before->config.id())));
  }
  for (const SensorPlan* gone : removed_) supervisor_.change(*gone, false);
  // Otherwise the caller's next attempt would find them silent, and go untried.
  const auto deadline = std::chrono::steady_clock::now() + trial_deadline;
  for (const auto& verdict : back) verdict.wait_until(deadline);
}

void Transition::finish() {
  for (const SensorPlan* gone : removed_) supervisor_.remove(gone->config.id());
}

}  // namespace vitals
