#include "server/daemon.h"

#include <random>

#include <spdlog/spdlog.h>

#include "server/monitor/pace.h"

namespace vitals {
namespace {

constexpr size_t events_per_fetch = 100;

v1::Daemon new_identity() {
  std::random_device random;
  v1::Daemon daemon;
  daemon.set_version(VITALS_VERSION);
  daemon.set_boot_id(fmt::format("{:08x}{:08x}", random(), random()));
  *daemon.mutable_start_time() = to_message(Moment::now().wall);
  return daemon;
}

}  // namespace

Daemon::Daemon(const Plan& plan)
    : identity_(new_identity()),
      store_(plan.state_dir, identity_.boot_id(), plan.retention, Moment::now()),
      archive_(plan.state_dir),
      monitor_(plan, store_.load(), identity_.boot_id(), links(), Moment::now()),
      supervisor_([this](SensorEvent event) {
        monitor_thread_.post(
            [this, event = std::move(event)] { monitor_.on_event(event, Moment::now()); });
      }) {
  try {
    serve(plan);
  } catch (...) {
    stop();
    throw;
  }
}

Daemon::~Daemon() {
  supervisor_.stop();
  const auto stored = std::make_shared<std::promise<void>>();
  monitor_thread_.post(
      [this, stored] { monitor_.flush(Moment::now(), [stored] { stored->set_value(); }); });
  stored->get_future().wait();
  stop();
}

Monitor::Links Daemon::links() {
  const auto write = [this](std::shared_ptr<const Batch> batch) {
    store_thread_.post([this, batch = std::move(batch)] {
      monitor_thread_.post([this, problem = store_.write(*batch, Moment::now())] {
        monitor_.on_written(problem, Moment::now());
      });
    });
  };
  const auto fetch = [this](uint64_t after, std::function<void(const AlertFeed::Events&)> deliver) {
    archive_thread_.post([this, after, deliver = std::move(deliver)] {
      AlertFeed::Events events;
      try {
        events = archive_.events_after(after, events_per_fetch);
      } catch (const Error& error) {
        spdlog::warn("a subscriber gets a snapshot in place of past alerts: {}", error.what());
      }
      monitor_thread_.post([deliver, events = std::move(events)] { deliver(events); });
    });
  };
  const auto recall = [this](const std::string& sensor_id, const SensorMemory& memory) {
    supervisor_.recall(sensor_id, memory);
  };
  return {write, fetch, recall};
}

// No device is touched until both ports are ours.
void Daemon::serve(const Plan& plan) {
  metrics_.emplace(plan.metrics, [this] {
    return monitor_thread_.call([this] { return MetricsSnapshot::of(monitor_, identity_); });
  });
  monitor_thread_.call([&] {  // so that no call is handled before the sensors exist
    rpc_.emplace(plan.grpc,
                 Backend{identity_, monitor_, monitor_thread_, archive_, archive_thread_});
    for (const auto& [bed_id, bed] : plan.beds) {
      for (const SensorPlan& sensor : bed.sensors) {
        supervisor_.start(sensor, monitor_.beds().at(bed_id).memory_of(sensor.config.id()));
      }
    }
  });
  monitor_thread_.repeat(tick_period, [this] { monitor_.tick(Moment::now()); });
}

// Each part stops before those that it waits for.
void Daemon::stop() {
  supervisor_.stop();
  metrics_.reset();
  rpc_.reset();
  archive_thread_.stop();
  monitor_thread_.stop();
  store_thread_.stop();
}

}  // namespace vitals
