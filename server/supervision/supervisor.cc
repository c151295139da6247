#include "server/supervision/supervisor.h"

#include <algorithm>
#include <latch>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/strand.hpp>

#include "server/core/run_loop.h"
#include "server/supervision/provenance.h"
#include "server/supervision/sensor_runner.h"

namespace vitals {
namespace {

namespace asio = boost::asio;

constexpr unsigned fewest_threads = 2;
constexpr unsigned most_threads = 4;

// Touched only on its strand.
struct RunningSensor {
  void start(const v1::SensorConfig& config) {
    try {
      source = make_source(config, strand);
      source->start({
          .on_online =
              [this](const DeviceInfo& info) {
                runner.on_connected(info.description, to_message(info.provenance), Moment::now());
              },
          .on_frame = [this](const Frame& frame) { runner.on_frame(frame, Moment::now()); },
          .on_offline = [this](const std::string& why) { runner.on_failed(why, Moment::now()); },
      });
    } catch (const std::exception& error) {
      runner.on_failed(error.what(), Moment::now());
    }
  }

  asio::strand<asio::io_context::executor_type> strand;
  SensorRunner runner;
  std::unique_ptr<Source> source{};
};

}  // namespace

struct Supervisor::Pool {
  SensorEventHandler on_event;
  asio::io_context context;
  asio::executor_work_guard<asio::io_context::executor_type> busy{context.get_executor()};
  std::vector<std::thread> threads;
  std::mutex mutex;  // of the map, not of what is in it
  std::map<std::string, RunningSensor> sensors;
};

Supervisor::Supervisor(SensorEventHandler on_event) : pool_(std::make_unique<Pool>()) {
  pool_->on_event = std::move(on_event);
  pool_->threads.resize(
      std::clamp(std::thread::hardware_concurrency(), fewest_threads, most_threads));
  for (std::thread& thread : pool_->threads) {
    thread = std::thread([this] { run_loop(pool_->context, "sensors"); });
  }
}

Supervisor::~Supervisor() { stop(); }

void Supervisor::start(const SensorPlan& plan, const SensorMemory& memory) {
  const std::string& id = plan.config.id();
  RunningSensor fresh{asio::make_strand(pool_->context), {id, plan.graph, memory, pool_->on_event}};
  const std::scoped_lock lock(pool_->mutex);
  RunningSensor& sensor = pool_->sensors.emplace(id, std::move(fresh)).first->second;
  asio::post(sensor.strand, [&sensor, config = plan.config] { sensor.start(config); });
}

void Supervisor::recall(const std::string& sensor_id, const SensorMemory& memory) {
  const std::scoped_lock lock(pool_->mutex);
  RunningSensor& sensor = pool_->sensors.at(sensor_id);
  asio::post(sensor.strand, [&sensor, memory] { sensor.runner.recall(memory, Moment::now()); });
}

void Supervisor::stop() {
  if (pool_->threads.empty()) return;
  std::unique_lock lock(pool_->mutex);
  std::latch stopped(std::ssize(pool_->sensors));
  for (auto& entry : pool_->sensors) {
    asio::post(entry.second.strand, [&source = entry.second.source, &stopped] {
      if (!source) return stopped.count_down();
      source->stop([&stopped] { stopped.count_down(); });
    });
  }
  lock.unlock();
  stopped.wait();
  pool_->context.stop();
  for (std::thread& thread : std::exchange(pool_->threads, {})) thread.join();
}

}  // namespace vitals
