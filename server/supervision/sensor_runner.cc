#include "server/supervision/sensor_runner.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr Span first_retry = 1s;
constexpr Span slowest_retry = 30s;
constexpr FrameTime longest_repetition = 1s;
// The first frame after a gap also completes the seconds at the gap's start, which are old news.
constexpr FrameTime oldest_reading = 2s;
// If it was this process that stood still, the frames that come next have waited as long.
constexpr Span longest_wait = 2s;
constexpr Span time_to_drain = 500ms;
constexpr size_t longest_sensor_problem = 300;

Span steady_time() { return std::chrono::steady_clock::now().time_since_epoch(); }

}  // namespace

SensorRunner::SensorRunner(std::string sensor_id, GraphSpec spec, SensorMemory memory,
                           SensorEventHandler on_event, bool keeps_past)
    : sensor_id_(std::move(sensor_id)),
      spec_(std::move(spec)),
      memory_(memory),
      on_event_(std::move(on_event)),
      taps_(keeps_past) {
  describe();
}

void SensorRunner::reconfigure(GraphSpec spec, bool blank) {
  if (blank) {
    taps_.end_all({Error::Kind::conflict, "the sensor now has another bed or another kind"});
    graph_.reset();
    memory_ = {spec.kind};
    blank_ = true;
  }
  if (graph_ && spec != spec_) {
    graph_->reconfigure(spec, memory_.memory);
    taps_.attach(*graph_);
  }
  spec_ = std::move(spec);
  retry_time_ = {};
  describe();
}

void SensorRunner::on_new_source() {
  source_is_new_ = reached_ > FrameTime::zero();
  delivering_ = false;
  device_.reset();
  last_values_.clear();
}

void SensorRunner::on_trial(std::function<void(const std::string&)> verdict) {
  verdict_ = std::move(verdict);
}

void SensorRunner::add_tap(const std::shared_ptr<FrameQueue>& queue) {
  taps_.add(queue, graph_ ? &*graph_ : nullptr);
}

void SensorRunner::on_connected(const std::string& description, Provenance provenance, Moment now) {
  device_ = {printable(description, longest_sensor_problem), provenance};
  describe();
  report(*device_, now);
}

void SensorRunner::on_frame(const Frame& frame, Moment now) {
  const bool is_first = std::exchange(source_is_new_, false);
  if (is_first) offset_ = reached_ + (now.steady - reached_at_) - frame.time;
  if (!is_first && offset_ == FrameTime::zero()) return take(frame, now);
  Frame shifted = frame;
  shifted.time += offset_;
  shifted.restarted |= is_first;
  take(shifted, now);
}

void SensorRunner::take(const Frame& frame, Moment now) {
  work_.frames += frame.rows();
  work_.frames_lost += frame.lost_before;
  if (delivering_ && now.steady - reached_at_ > longest_wait) {
    drained_at_ = now.steady + time_to_drain;
  }
  reached_ = frame.time_of_row(frame.rows());
  reached_at_ = now.steady;
  taps_.on_frame(frame, graph_ ? &*graph_ : nullptr, now);
  if (is_stuck(frame, now) || now.steady < retry_time_) return;
  try {
    push(frame, now);
    conclude({});
  } catch (const std::exception& error) {
    graph_.reset();
    // A graph that has run for a while since its last failure gets a quick retry again.
    if (now.steady - retry_time_ > slowest_retry) retry_delay_ = {};
    retry_delay_ = std::clamp(2 * retry_delay_, first_retry, slowest_retry);
    retry_time_ = now.steady + retry_delay_;
    on_failed(fmt::format("graph '{}' failed: {}", spec_.name, error.what()), now);
  }
}

void SensorRunner::on_failed(const std::string& problem, Moment now) {
  report(SensorEvent::Failed{printable(problem, longest_sensor_problem)}, now);
  conclude(printable(problem, longest_sensor_problem));
}

void SensorRunner::conclude(const std::string& problem) {
  delivering_ = problem.empty();
  if (verdict_) std::exchange(verdict_, {})(problem);
}

void SensorRunner::describe() {
  v1::FrameOrigin origin;
  origin.set_sensor_id(sensor_id_);
  *origin.mutable_graph() = to_message(spec_);
  if (device_) {
    origin.set_provenance(to_message(device_->provenance));
    origin.set_description(device_->description);
  }
  taps_.describe(std::move(origin));
}

void SensorRunner::recall(const SensorMemory& memory, Moment now) {
  memory_ = memory;
  if (std::exchange(blank_, false)) {
    graph_.reset();
    if (device_) report(*device_, now);
  }
  report(SensorEvent::Recalled{}, now);
  if (graph_) graph_->recall(memory_.memory);
}

// Noise never gives the same range profile twice. A repeated one would pass for perfect stillness.
bool SensorRunner::is_stuck(const Frame& frame, Moment now) {
  if (!frame.format->range) return false;
  if (frame.values != last_values_) {
    last_values_ = frame.values;
    last_change_ = frame.time;
    stuck_ = false;
  } else if (!stuck_ && frame.time - last_change_ >= longest_repetition) {
    stuck_ = true;
    on_failed("it repeats the same frame; unplug it and plug it in again", now);
  }
  return stuck_;
}

void SensorRunner::push(const Frame& frame, Moment now) {
  if (!graph_) {
    graph_.emplace(spec_);
    graph_->time_stages_with(steady_time);
    taps_.attach(*graph_);
    if (memory_.memory != Memory{}) graph_->recall(memory_.memory);
  }
  graph_->push(frame, [&](const Reading& reading) {
    if (blank_ || frame.time - reading.time > oldest_reading ||
        reading == Reading::offline(reading.time)) {
      return;
    }
    memory_.update(reading);
    work_.stages = graph_->timings();
    if (now.steady >= drained_at_) report(reading, now);
  });
}

void SensorRunner::report(decltype(SensorEvent::what) what, Moment now) {
  on_event_({sensor_id_, std::move(what), now, work_});
}

}  // namespace vitals
