#include "server/daemon.h"

#include <random>

#include <spdlog/spdlog.h>

#include "server/monitor/pace.h"
#include "server/monitor/triage.h"
#include "server/supervision/transition.h"

namespace vitals {
namespace {

constexpr size_t events_per_fetch = 100;
constexpr std::chrono::seconds evidence_period{1};

v1::Daemon new_identity() {
  std::random_device random;
  v1::Daemon daemon;
  daemon.set_version(VITALS_VERSION);
  daemon.set_boot_id(fmt::format("{:08x}{:08x}", random(), random()));
  *daemon.mutable_start_time() = to_message(Moment::now().wall);
  return daemon;
}

}  // namespace

Daemon::Daemon(const Plan& file)
    : identity_(new_identity()),
      keeps_evidence_(file.evidence_quota_bytes > 0),
      store_(file.state_dir, identity_.boot_id(), {file.retention, Moment::now()}),
      stored_(store_.load()),
      archive_(file.state_dir),
      configurator_(file, std::bind_front(&Daemon::enact, this)),
      evidence_(file.state_dir / "evidence", file.evidence_quota_bytes,
                {file.retention, Moment::now()}),
      supervisor_(
          [this](SensorEvent event) {
            monitor_thread_.post(
                [this, event = std::move(event)] { monitor_.on_event(event, Moment::now()); });
          },
          keeps_evidence_),
      monitor_(*configurator_.plan(), std::move(stored_), identity_.boot_id(), links(),
               Moment::now()),
      governor_({[this] { return sensors_by_need(monitor_); },
                 std::bind_front(&Supervisor::set_shed, &supervisor_)}) {
  try {
    serve(*configurator_.plan());
  } catch (...) {
    stop();
    throw;
  }
}

Daemon::~Daemon() {
  config_thread_.call([this] { is_stopping_ = true; });
  supervisor_.stop();
  const auto stored = std::make_shared<std::promise<void>>();
  monitor_thread_.post(
      [this, stored] { monitor_.flush(Moment::now(), [stored] { stored->set_value(); }); });
  stored->get_future().wait();
  stop();
}

void Daemon::reload(const Plan& file) {
  config_thread_.call([&] { configurator_.reload(file); });
  gate_.configure(file.given.access(), file.grpc.is_loopback);
}

bool Daemon::is_working(Span patience) {
  const auto arrived = std::make_shared<std::promise<void>>();
  const std::future<void> arrival = arrived->get_future();
  probe([arrived] { arrived->set_value(); });
  return arrival.wait_for(patience) == std::future_status::ready;
}

void Daemon::probe(std::function<void()> on_arrival) {
  supervisor_.post(
      [this, on_arrival = std::move(on_arrival)] { monitor_thread_.post(on_arrival); });
}

void Daemon::measure_lag(SteadyTime now) {
  if (std::exchange(is_probing_, true)) return;
  probe([this, sent = now] {
    is_probing_ = false;
    const SteadyTime arrival = Moment::now().steady;
    governor_.on_probe(arrival - sent, arrival);
  });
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
  return {write, fetch, recall, std::bind_front(&Worker::post_after, &monitor_thread_),
          std::bind_front(&Daemon::keep_evidence, this)};
}

void Daemon::keep_evidence(const v1::Alert& alert) {
  if (!keeps_evidence_ || alert.category() != v1::ALERT_CATEGORY_PHYSIOLOGICAL) return;
  monitor_thread_.post([this, alert] {  // the monitor is in the middle of raising it
    const auto bed = monitor_.beds().find(alert.bed_id());
    if (bed == monitor_.beds().end()) return;
    for (const std::string& id : bed->second.resource().sensor_ids()) {
      const auto queue = EvidenceStore::make_queue();
      supervisor_.tap(id, queue);
      evidence_thread_.post(
          [this, alert, id, queue] { evidence_.begin(alert, id, queue, Moment::now()); });
    }
  });
}

void Daemon::enact(const Plan& current, const Plan& next, const std::function<void()>& commit) {
  if (is_stopping_) throw Error(Error::Kind::failed_precondition, "the daemon is stopping");
  Transition transition(supervisor_, current, next);
  try {
    transition.attempt();
    commit();
  } catch (...) {
    transition.undo();
    monitor_thread_.call([&] { monitor_.reconfigure(current, transition.blank(), Moment::now()); });
    throw;
  }
  transition.finish();
  monitor_thread_.call([&] {
    monitor_.reconfigure(next, transition.blank(), Moment::now());
    governor_.on_reconfigured();
    for (const SensorPlan* sensor : transition.added()) start_sensor(*sensor);
  });
}

void Daemon::start_sensor(const SensorPlan& sensor) {
  supervisor_.start(sensor, monitor_.beds().at(sensor.config.bed()).memory_of(sensor.config.id()));
}

// No device is touched until both ports are ours.
void Daemon::serve(const Plan& plan) {
  gate_.configure(plan.given.access(), plan.grpc.is_loopback);
  std::optional<TlsFiles> tls;
  if (plan.given.grpc().has_tls()) tls = read_tls_files(plan.given.grpc().tls());
  std::optional<MetricsServer::Protection> protection;
  if (plan.given.metrics().secure()) {
    protection = {*tls,
                  [this](const std::string& token) { return gate_.knows({sha256_of(token)}); }};
  }
  metrics_.emplace(plan.metrics, protection, [this] {
    return monitor_thread_.call([this] {
      MetricsSnapshot snapshot = MetricsSnapshot::of(monitor_, identity_);
      snapshot.lag = governor_.lag();
      snapshot.sensors_shed = governor_.shed_count();
      if (mqtt_) snapshot.mqtt_connected = mqtt_->is_connected();
      return snapshot;
    });
  });

  Routes routes;
  add_monitoring_routes(routes, backend_);
  add_config_routes(routes, backend_);
  add_catalogue_routes(routes, backend_);
  add_frame_routes(routes, backend_);
  // No call is handled before the sensors exist.
  config_thread_.call([&] {
    frames_thread_.call([&] {
      monitor_thread_.call([&] {
        rpc_.emplace(plan.grpc, tls, gate_, std::move(routes));
        for (const auto& [id, sensor] : plan.sensors()) start_sensor(*sensor);
        if (plan.mqtt) mqtt_.emplace(*plan.mqtt, monitor_, last_earlier_event_);
      });
    });
  });
  monitor_thread_.repeat(tick_period, [this] {
    const Moment now = Moment::now();
    monitor_.tick(now);
    if (mqtt_) mqtt_->tick(now);
    measure_lag(now.steady);
  });
  evidence_thread_.repeat(evidence_period, [this] { evidence_.advance(Moment::now()); });
}

// Each part stops before those that it waits for.
void Daemon::stop() {
  supervisor_.stop();
  metrics_.reset();
  rpc_.reset();
  config_thread_.stop();
  frames_thread_.stop();
  archive_thread_.stop();
  monitor_thread_.stop();
  mqtt_.reset();
  evidence_thread_.post([this] { evidence_.advance(Moment::now()); });
  evidence_thread_.stop();
  store_thread_.stop();
}

}  // namespace vitals
