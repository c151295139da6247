#include "server/supervision/load_shedder.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include <spdlog/spdlog.h>

#include "pipeline/core/time.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

// A source takes about half a second of signal at a turn, so with longer waits it falls behind.
constexpr Span late = 400ms;
// One late probe is a hiccup, or a process that was frozen for a while.
constexpr int late_probes_to_shed = 3;
constexpr double least_share_to_shed = 0.1;
constexpr double most_share_to_shed = 0.5;

// Between calm and late nothing changes, or sensors would come and go for ever.
constexpr Span calm = 100ms;
constexpr Span calm_to_restore = 20s;
constexpr double share_to_restore = 0.1;

size_t share_of(size_t count, double share) {
  return static_cast<size_t>(std::ceil(static_cast<double>(count) * share));
}

}  // namespace

void LoadShedder::on_probe(Span lag, SteadyTime now) {
  lag_ = lag;
  late_probes_ = lag > late ? late_probes_ + 1 : 0;
  if (late_probes_ == late_probes_to_shed) {
    late_probes_ = 0;
    shed_some();
  }
  if (lag > calm || shed_.empty()) {
    calm_since_.reset();
  } else if (!calm_since_) {
    calm_since_ = now;
  } else if (now - *calm_since_ >= calm_to_restore) {
    calm_since_ = now;
    restore_some();
  }
}

void LoadShedder::on_reconfigured() {
  if (shed_.empty()) return;
  const std::vector<std::string> ids = links_.sensors();
  std::erase_if(shed_, [&](const auto& id) { return std::ranges::find(ids, id) == ids.end(); });
}

void LoadShedder::shed_some() {
  std::vector<std::string> running = links_.sensors();
  std::erase_if(running, [this](const auto& id) { return shed_.contains(id); });
  if (running.size() <= 1) return;  // nobody would gain by it
  const double excess = 1 - to_seconds(late) / to_seconds(lag_);
  const size_t count =
      share_of(running.size(), std::clamp(excess, least_share_to_shed, most_share_to_shed));
  spdlog::error("overloaded: readings wait {:.1f} s, so {} of {} running sensors are shed",
                to_seconds(lag_), count, running.size());
  for (const std::string& id : running | std::views::take(count)) {
    shed_.insert(id);
    links_.set_shed(id, true);
  }
}

void LoadShedder::restore_some() {
  std::vector<std::string> resting = links_.sensors();
  const size_t count = share_of(resting.size(), share_to_restore);
  std::erase_if(resting, [this](const auto& id) { return !shed_.contains(id); });
  for (const std::string& id : resting | std::views::reverse | std::views::take(count)) {
    shed_.erase(id);
    links_.set_shed(id, false);
  }
  spdlog::info("there is time to spare again: {} sensors are still shed", shed_.size());
}

}  // namespace vitals
