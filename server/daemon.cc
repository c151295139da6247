#include "server/daemon.h"

#include <random>

#include <spdlog/spdlog.h>

#include "pipeline/beds/timing.h"
#include "server/monitor/shedding_order.h"
#include "server/supervision/transition.h"

namespace vitals {
namespace {

constexpr size_t events_per_fetch = 100;
constexpr std::chrono::seconds evidence_period{1};
constexpr std::chrono::seconds health_period{1};
constexpr std::chrono::seconds upload_check_period{30};

v1::Daemon new_identity() {
  std::random_device random;
  v1::Daemon daemon;
  daemon.set_version(VITALS_VERSION);
  daemon.set_boot_id(fmt::format("{:08x}{:08x}", random(), random()));
  *daemon.mutable_start_time() = to_message(read_clocks().wall);
  return daemon;
}

StayProfiles stay_profiles_in(const StoredState& stored) {
  StayProfiles profiles;
  for (const auto& [id, bed] : stored.beds) {
    if (bed.care.stay) profiles[id] = bed.care.stay->profile;
  }
  return profiles;
}

}  // namespace

Daemon::Daemon(const Plan& file)
    : identity_(new_identity()),
      keeps_evidence_(file.evidence_quota_bytes > 0),
      certificates_(file.given),
      store_(file.state_dir, identity_.boot_id(), {file.retention, read_clocks()}),
      stored_(store_.load(read_clocks())),
      history_(file.state_dir),
      configurator_(file, std::bind_front(&Daemon::enact, this), stay_profiles_in(stored_)),
      evidence_(file.state_dir / "evidence", file.evidence_quota_bytes,
                {file.retention, read_clocks()}),
      supervisor_(
          [this](SensorEvent event) {
            monitor_thread_.post(
                [this, event = std::move(event)] { monitor_.on_event(event, read_clocks()); });
          },
          keeps_evidence_),
      monitor_(*configurator_.plan(), std::move(stored_), identity_.boot_id(), links(),
               read_clocks()),
      shedder_({[this] { return sensors_by_need(monitor_); },
                std::bind_front(&Supervisor::set_shed, &supervisor_)}) {
  try {
    serve(*configurator_.plan());
  } catch (...) {
    stop();
    throw;
  }
}

Daemon::~Daemon() {
  config_thread_.call([this] { takes_changes_ = false; });
  supervisor_.stop();
  backend_.flush_monitor();
  stop();
}

void Daemon::reload(const Plan& file) {
  config_thread_.call([&] { configurator_.reload(file); });
  authorizer_.configure(file.given.access(), file.grpc.is_loopback);
}

bool Daemon::is_working(Span patience) {
  const auto arrived = std::make_shared<std::promise<void>>();
  const std::future<void> arrival = arrived->get_future();
  probe([arrived] { arrived->set_value(); });
  return arrival.wait_for(patience) == std::future_status::ready;
}

DaemonStatus Daemon::status() {
  return monitor_thread_.call([this] {
    DaemonStatus status{.daemon = identity_,
                        .vitals_subscribers = monitor_.vitals().subscribers(),
                        .alert_subscribers = monitor_.alerts().subscribers(),
                        .dropped_updates = monitor_.vitals().dropped(),
                        .lag = shedder_.lag(),
                        .sensors_shed = shedder_.shed_count(),
                        .sinks = sinks_.health(),
                        .certificate_expiries = certificates_.expiries(),
                        .certificate_problems = certificates_.problems()};
    status.limited_calls = allowances_.limited();
    for (const auto& [id, bed] : monitor_.beds()) status.beds.push_back(bed.resource().vitals());
    for (const auto& [id, each] : monitor_.sensors()) status.sensors.push_back(each->resource());
    for (const auto& [id, alert] : monitor_.alerts().open()) status.open_alerts.push_back(alert);
    return status;
  });
}

void Daemon::probe(std::function<void()> on_arrival) {
  supervisor_.post(
      [this, on_arrival = std::move(on_arrival)] { monitor_thread_.post(on_arrival); });
}

void Daemon::measure_lag(SteadyTime now) {
  if (std::exchange(is_probing_, true)) return;
  probe([this, sent = now] {
    is_probing_ = false;
    const SteadyTime arrival = read_clocks().steady;
    shedder_.on_probe(arrival - sent, arrival);
  });
}

// On the config thread, which may wait for the disk.
void Daemon::check_own_health() {
  if (!takes_changes_) return;
  configurator_.keep_saved();
  tune_sensors_to_stays();
  Finding configuration = Finding::unknown();
  try {
    const std::string problem = configurator_.problem();
    configuration = problem.empty() ? Finding::absent() : Finding::holds(problem);
  } catch (const Error& error) {
    spdlog::debug("{}", error.what());  // the store raises the alert for a failed disk
  }
  const Finding certificates = certificates_.check(read_clocks().wall);
  monitor_thread_.post([this, configuration, certificates] {
    const Moment now = read_clocks();
    monitor_.report("configuration_failure", configuration, now);
    monitor_.report("certificate_expiry", certificates, now);
  });
}

// On the config thread. A stay must not wait for a sensor, so a failure is only tried again.
void Daemon::tune_sensors_to_stays() {
  try {
    configurator_.tune_to(monitor_thread_.call([this] { return monitor_.stay_profiles(); }));
  } catch (const Error& error) {
    spdlog::warn("the sensors do not yet look for the rates of a new profile: {}", error.what());
  }
}

Monitor::Links Daemon::links() {
  const auto write = [this](std::shared_ptr<const Batch> batch) {
    store_thread_.post([this, batch = std::move(batch)] {
      monitor_thread_.post([this, problem = store_.write(*batch, read_clocks())] {
        monitor_.on_written(problem, read_clocks());
      });
    });
  };
  const auto keep_overdue = [this](std::shared_ptr<const Batch> batch, uint64_t write_number) {
    overdue_thread_.post([this, batch = std::move(batch), write_number] {
      store_.keep_overdue(*batch, write_number);
    });
  };
  const auto fetch = [this](uint64_t after, std::function<void(const AlertFeed::Events&)> deliver) {
    history_thread_.post([this, after, deliver = std::move(deliver)] {
      AlertFeed::Events events;
      try {
        events = history_.events_after(after, events_per_fetch);
      } catch (const Error& error) {
        spdlog::warn("a subscriber gets a snapshot in place of past alerts: {}", error.what());
      }
      monitor_thread_.post([deliver, events = std::move(events)] { deliver(events); });
    });
  };
  const auto recall = [this](const std::string& sensor_id, const SensorMemory& memory) {
    supervisor_.recall(sensor_id, memory);
  };
  Monitor::Links links{write, keep_overdue, fetch, recall,
                       std::bind_front(&Worker::post_after, &monitor_thread_)};
  if (keeps_evidence_) links.keep_evidence = std::bind_front(&Daemon::keep_evidence, this);
  return links;
}

void Daemon::keep_evidence(const v1::Alert& alert, const std::string& sensor_id, BedPast past) {
  const EvidenceStore::Content content{EvidenceStore::make_queue(), std::move(past)};
  supervisor_.tap(sensor_id, content.queue);
  evidence_thread_.post([this, alert, sensor_id, content] {
    evidence_.begin(alert, sensor_id, content, read_clocks());
  });
}

void Daemon::enact(const Plan& current, const Plan& next, const std::function<void()>& commit) {
  if (!takes_changes_) throw Error(Error::Kind::failed_precondition, "the daemon is stopping");
  Transition transition(supervisor_, current, next);
  try {
    transition.attempt();
    commit();
  } catch (...) {
    transition.undo();
    monitor_thread_.call([&] { monitor_.reconfigure(current, transition.blank(), read_clocks()); });
    throw;
  }
  transition.finish();
  monitor_thread_.call([&] {
    monitor_.reconfigure(next, transition.blank(), read_clocks());
    shedder_.on_reconfigured();
    for (const SensorPlan* sensor : transition.added()) start_sensor(*sensor);
  });
}

void Daemon::start_sensor(const SensorPlan& sensor) {
  supervisor_.start(sensor, monitor_.beds().at(sensor.config.bed()).memory_of(sensor.config.id()));
}

// No device is touched until every port is ours.
void Daemon::serve(const Plan& plan) {
  authorizer_.configure(plan.given.access(), plan.grpc.is_loopback);
  ServedTls* const tls = certificates_.served();
  const SinkContext context{
      .status = [this] { return status(); },
      .accepts_token =
          [this](const std::string& token) { return authorizer_.knows({sha256_of(token)}); },
      .accepts_certificate =
          [this](const std::string& name) { return authorizer_.knows({.certificate_name = name}); },
      .tls = tls != nullptr ? http::TlsSource([tls] { return tls->https(); }) : nullptr};

  Routes routes;
  add_monitoring_routes(routes, backend_);
  add_command_routes(routes, backend_);
  add_config_routes(routes, backend_);
  add_catalogue_routes(routes, backend_);
  add_frame_routes(routes, backend_);
  add_installer_routes(routes, backend_);
  add_backup_routes(routes, backups_, backup_thread_);
  add_certificate_routes(routes, tls, config_thread_);
  // No call is handled before the sensors exist.
  config_thread_.call([&] {
    frames_thread_.call([&] {
      monitor_thread_.call([&] {
        rpc_.emplace(plan.grpc, tls, authorizer_, allowances_, std::move(routes));
        sinks_.start(plan, context, backend_, last_earlier_event_);
        for (const auto& [id, sensor] : plan.sensors()) start_sensor(*sensor);
      });
    });
    takes_changes_ = true;
    check_own_health();
  });
  config_thread_.repeat(health_period, [this] { check_own_health(); });
  monitor_thread_.repeat(tick_period, [this] {
    const Moment now = read_clocks();
    monitor_.tick(now);
    sinks_.tick(now);
    measure_lag(now.steady);
  });
  backup_thread_.repeat(upload_check_period, [this] { backups_.drop_idle_upload(); });
  evidence_thread_.repeat(evidence_period, [this] { evidence_.advance(read_clocks()); });
}

// Each part stops before those that it waits for.
void Daemon::stop() {
  backups_.stop();
  supervisor_.stop();
  // Outside the monitor's thread, which a sink that is being asked may be waiting for.
  monitor_thread_.call([this] {
    sinks_.cut_off();
    return std::exchange(sinks_, {});
  });
  rpc_.reset();
  backup_thread_.stop();
  config_thread_.stop();
  frames_thread_.stop();
  history_thread_.stop();
  monitor_thread_.stop();
  evidence_thread_.post([this] { evidence_.advance(read_clocks()); });
  evidence_thread_.stop();
  overdue_thread_.stop();
  store_thread_.stop();
}

}  // namespace vitals
