#include <atomic>
#include <mutex>
#include <thread>

#include <pthread.h>
#include <spdlog/spdlog.h>

#include "pipeline/beds/timing.h"
#include "sensors/formats/schema/yaml_file.h"
#include "server/core/sleep.h"
#include "server/sinks/delivery/alert_filter.h"
#include "server/sinks/relay/output_line.h"
#include "server/sinks/sink_type.h"

namespace vitals::relay {
namespace {

constexpr int most_relays = 16;
// The line stays on only while the monitor keeps saying that all is well.
constexpr std::chrono::seconds all_well_lasts{5};
constexpr std::chrono::seconds patience_with_device{5};

// Drives its line from a thread of its own, since a USB device may be slow to answer.
class RelaySink final : public Sink {
 public:
  RelaySink(std::string name, v1::RelayConfig config, AlertFilter filter)
      : name_(std::move(name)),
        config_(std::move(config)),
        filter_(std::move(filter)),
        outlives_daemon_(config_.has_gpio() && kernel_keeps_gpio_outputs()),
        thread_([this](const std::stop_token& stop) { drive(stop); }) {}

  void on_open_alerts(const OpenAlerts& open, uint64_t /*sequence*/, Moment now) override {
    const bool is_calling =
        filter_.is_on_duty(now) && std::ranges::any_of(open, [this](const auto& entry) {
          return is_unanswered(entry.second) && filter_.takes(entry.second);
        });
    on_until_ = is_calling ? SteadyTime() : now.steady + all_well_lasts;
  }

  SinkHealth health() const override {
    const std::scoped_lock lock(mutex_);
    SinkHealth health{.is_connected = works_, .problem = problem_, .failure = Finding::unknown()};
    if (works_ && outlives_daemon_) {
      health.problem =
          "this kernel would leave the line on if vitalsd died; add dtparam=strict_gpiod to "
          "config.txt, and reboot";
    }
    if (works_ && health.problem.empty()) {
      health.failure = Finding::absent();
    } else if (!health.problem.empty() &&
               (works_ ||
                std::chrono::steady_clock::now() - last_worked_ >= patience_with_device)) {
      health.failure = Finding::holds(health.problem, AlertPriority::medium);
    }
    return health;
  }

 private:
  void drive(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "relay");
    std::optional<OutputLine> line;
    while (!stop.stop_requested()) {
      std::string problem;
      try {
        if (!line) {
          line.emplace(config_);
          note_gpio_line(config_);
        }
        // Again and again, since that is how a device that has gone is noticed.
        line->set(std::chrono::steady_clock::now() < on_until_.load());
      } catch (const Error& error) {
        line.reset();
        problem = error.what();
      }
      note(problem);
      sleep_unless_stopped(line ? Span(tick_period) : std::chrono::seconds(1), stop);
    }
  }

  void note(const std::string& problem) {
    const std::scoped_lock lock(mutex_);
    if (!problem.empty() && problem != problem_) spdlog::warn("{}: {}", name_, problem);
    problem_ = problem;
    works_ = problem.empty();
    if (works_) last_worked_ = std::chrono::steady_clock::now();
  }

  const std::string name_;
  const v1::RelayConfig config_;
  const AlertFilter filter_;
  const bool outlives_daemon_;
  std::atomic<SteadyTime> on_until_{};
  mutable std::mutex mutex_;
  bool works_ = false;
  std::string problem_;
  SteadyTime last_worked_ = std::chrono::steady_clock::now();
  std::jthread thread_;
};

std::string relay_name(int index) { return fmt::format("relay {}", index + 1); }

AlertFilter checked_filter(const v1::DaemonConfig& config, int index) {
  const v1::RelayConfig& relay = config.relays(index);
  return within_field(fmt::format("relays[{}]", index), [&] {
    if (!relay.gpio().has_line() && relay.serial().device().empty()) {
      throw invalid_argument("give 'gpio: {line: 17}' or 'serial: {device: /dev/ttyUSB0}'");
    }
    for (int earlier = 0; earlier < index; ++earlier) {
      const v1::RelayConfig& other = config.relays(earlier);
      if (device_of(other) == device_of(relay) && other.gpio().line() == relay.gpio().line()) {
        throw invalid_argument(relay_name(earlier) + " has the same line; give each its own");
      }
    }
    return AlertFilter::parse(relay.only(), v1::ALERT_PRIORITY_MEDIUM);
  });
}

std::vector<std::string> check_relays(const v1::DaemonConfig& config) {
  if (config.relays_size() > most_relays) {
    throw Error(Error::Kind::over_limit,
                fmt::format("there are {} relays, and one daemon takes {}", config.relays_size(),
                            most_relays),
                "relays");
  }
  std::vector<std::string> warnings;
  for (int i = 0; i < config.relays_size(); ++i) {
    checked_filter(config, i);
    std::ranges::move(warn_of_unknown_beds(config.relays(i).only(), relay_name(i), config),
                      std::back_inserter(warnings));
  }
  return warnings;
}

NamedSinks make_relays(const v1::DaemonConfig& config, const SinkContext& /*context*/) {
  NamedSinks sinks;
  for (int i = 0; i < config.relays_size(); ++i) {
    sinks[relay_name(i)] =
        std::make_unique<RelaySink>(relay_name(i), config.relays(i), checked_filter(config, i));
  }
  return sinks;
}

std::vector<std::string*> relay_paths(v1::DaemonConfig& config) {
  std::vector<std::string*> paths;
  for (v1::RelayConfig& each : *config.mutable_relays()) {
    if (each.has_gpio()) paths.push_back(each.mutable_gpio()->mutable_chip());
    if (each.has_serial()) paths.push_back(each.mutable_serial()->mutable_device());
  }
  return paths;
}

const bool relays_are_registered = register_sink(
    {.key = "relays", .check = check_relays, .make_each = make_relays, .paths = relay_paths});

}  // namespace
}  // namespace vitals::relay
