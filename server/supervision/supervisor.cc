#include "server/supervision/supervisor.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/strand.hpp>

#include "sensors/formats/schema/graph_schema.h"
#include "server/config/settings.h"
#include "server/core/run_loop.h"
#include "server/supervision/running_sensor.h"

namespace vitals {
namespace {

namespace asio = boost::asio;

constexpr unsigned fewest_threads = 2;
constexpr unsigned most_threads = 4;
// A graph does most of its work at its whole seconds. Sensors that started in the same instant
// would all wait for each other, every second.
constexpr std::chrono::milliseconds stagger{5};
constexpr size_t staggers_in_a_second = std::chrono::seconds(1) / stagger;

// With more sensors than this, memory and wake-ups are worth saving. The past that is held for
// evidence is then rounded, and a thread lets frames gather briefly before it looks for more.
constexpr size_t most_sensors_uncrowded = 64;
constexpr std::chrono::milliseconds gathering_time{2};

v1::SensorConfig source_part(v1::SensorConfig config) {
  config.clear_bed();
  config.clear_zone();
  config.clear_exclusions();
  config.clear_processing();
  config.clear_parameters();
  return config;
}

// A radar's frames reach only as far as the zone that it was started with.
bool suits(const v1::SensorConfig& started, const SensorPlan& plan) {
  return same(source_part(started), source_part(plan.config)) &&
         (plan.graph.kind != SensorKind::uwb || started.has_replay() ||
          uwb_zone_of(plan.config).far_m <= uwb_zone_of(started).far_m);
}

std::future<void> halted(RunningSensor& sensor) {
  const auto idle = std::make_shared<std::promise<void>>();
  sensor.post([idle](RunningSensor& self) { self.halt([idle] { idle->set_value(); }); });
  return idle->get_future();
}

}  // namespace

struct Supervisor::Pool {
  // Null if it has been removed.
  std::shared_ptr<RunningSensor> find(const std::string& id) {
    const std::scoped_lock lock(mutex);
    return sensors.contains(id) ? sensors.at(id) : nullptr;
  }

  // Call it with the mutex held.
  void note_crowding() {
    const bool is_now = sensors.size() > most_sensors_uncrowded;
    if (is_crowded.exchange(is_now) == is_now) return;
    for (const auto& [id, sensor] : sensors)
      sensor->post([is_now](RunningSensor& self) { self.runner().round_past(is_now); });
  }

  // Until it is stopped.
  void run() {
    while (context.run_one() > 0) {
      while (is_crowded && context.poll() > 0) std::this_thread::sleep_for(gathering_time);
    }
  }

  SensorEventHandler on_event;
  std::atomic<bool> is_crowded = false;
  bool keeps_past = false;
  asio::io_context context;
  asio::executor_work_guard<asio::io_context::executor_type> busy{context.get_executor()};
  std::vector<std::thread> threads;
  std::mutex mutex;  // of the map, not of what is in it
  std::map<std::string, std::shared_ptr<RunningSensor>> sensors;
};

Supervisor::Supervisor(SensorEventHandler on_event, bool keeps_past)
    : pool_(std::make_unique<Pool>()) {
  pool_->on_event = std::move(on_event);
  pool_->keeps_past = keeps_past;
  pool_->threads.resize(
      std::clamp(std::thread::hardware_concurrency(), fewest_threads, most_threads));
  for (std::thread& thread : pool_->threads) {
    thread = std::thread([this] { run_loop(*pool_, "sensors"); });
  }
}

Supervisor::~Supervisor() { stop(); }

void Supervisor::start(const SensorPlan& plan, const SensorMemory& memory) {
  const std::string& id = plan.config.id();
  const std::scoped_lock lock(pool_->mutex);
  const auto sensor = std::make_shared<RunningSensor>(
      asio::make_strand(pool_->context),
      SensorRunner(id, plan.graph, memory, pool_->on_event, pool_->keeps_past),
      stagger * (pool_->sensors.size() % staggers_in_a_second));
  sensor->post([config = plan.config, rounds = pool_->is_crowded.load()](RunningSensor& self) {
    self.runner().round_past(rounds);
    self.start_in_turn(config);
  });
  pool_->sensors[id] = sensor;
  pool_->note_crowding();
}

void Supervisor::recall(const std::string& sensor_id, const SensorMemory& memory) {
  if (const auto sensor = pool_->find(sensor_id)) {
    sensor->post([memory](RunningSensor& self) { self.runner().recall(memory, read_clocks()); });
  }
}

void Supervisor::tap(const std::string& sensor_id, const std::shared_ptr<FrameQueue>& queue) {
  const auto sensor = pool_->find(sensor_id);
  if (!sensor) return queue->end(Error(Error::Kind::not_found, "the sensor has been deleted"));
  sensor->post([queue](RunningSensor& self) { self.runner().add_tap(queue); });
}

void Supervisor::set_shed(const std::string& sensor_id, bool is_shed) {
  if (const auto sensor = pool_->find(sensor_id)) {
    sensor->post([is_shed](RunningSensor& self) { self.set_shed(is_shed); });
  }
}

bool Supervisor::prepare(const SensorPlan& plan) {
  const auto was_delivering = std::make_shared<std::promise<bool>>();
  pool_->find(plan.config.id())->post([was_delivering, plan](RunningSensor& self) {
    const auto done = [was_delivering, answer = self.runner().is_delivering()] {
      was_delivering->set_value(answer);
    };
    suits(self.started_with(), plan) ? done() : self.halt(done);
  });
  return was_delivering->get_future().get();
}

std::future<std::string> Supervisor::change(const SensorPlan& plan, bool blank) {
  const auto verdict = std::make_shared<std::promise<std::string>>();
  pool_->find(plan.config.id())->post([verdict, plan, blank](RunningSensor& self) {
    self.runner().reconfigure(plan.graph, blank);
    self.runner().on_trial([verdict](const std::string& problem) { verdict->set_value(problem); });
    self.start(plan.config);
  });
  return verdict->get_future();
}

void Supervisor::halt(const std::string& sensor_id) { halted(*pool_->find(sensor_id)).wait(); }

void Supervisor::remove(const std::string& sensor_id) {
  halt(sensor_id);
  const std::scoped_lock lock(pool_->mutex);
  pool_->sensors.extract(sensor_id).mapped()->post([](RunningSensor& self) {
    self.runner().end_taps({Error::Kind::not_found, "the sensor has been deleted"});
  });
  pool_->note_crowding();
}

void Supervisor::post(std::function<void()> task) { asio::post(pool_->context, std::move(task)); }

void Supervisor::stop() {
  if (pool_->threads.empty()) return;
  std::vector<std::future<void>> all;
  {
    const std::scoped_lock lock(pool_->mutex);
    all.reserve(pool_->sensors.size());
    for (const auto& [id, sensor] : pool_->sensors) all.push_back(halted(*sensor));
  }
  for (const std::future<void>& idle : all) idle.wait();
  pool_->context.stop();
  for (std::thread& thread : std::exchange(pool_->threads, {})) thread.join();
}

}  // namespace vitals
