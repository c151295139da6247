#include "pipeline/graph/graph.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "pipeline/core/error.h"
#include "pipeline/core/memory_budget.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/graph/assembly.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

// Stages bridge shorter gaps. After a longer one, what they hold is stale.
constexpr FrameTime longest_bridged_gap = 2s;

constexpr size_t most_waiting_values = 1024;

constexpr size_t most_window_bytes = 128 << 20;

// Beyond any sensor, yet small enough that sums of squares stay finite in single precision.
constexpr float largest_sound_value = 1e12F;

bool is_sound(const Frame& frame) {
  return std::ranges::all_of(frame.values,
                             [](float value) { return std::abs(value) <= largest_sound_value; });
}

void check_shape(const Frame& frame) {
  if (!frame.format || frame.format->width == 0 || !(frame.format->rate_hz > 0) ||
      frame.values.empty() ||
      (frame.values.size() != frame.format->row_size() &&  // spares most frames a division
       frame.values.size() % frame.format->row_size() != 0)) {
    throw Error(Error::Kind::bad_data, "a frame needs a format with a rate, and whole rows");
  }
}

// A verdict means the same whatever made it. A signal may change its shape or its scale.
bool carries_signal(const OutputPort& port) {
  constexpr std::array<std::string_view, 5> verdicts{"breath_state", "estimate", "subject", "walk",
                                                     "wave"};
  return std::ranges::find(verdicts, port.info().type) == verdicts.end();
}

}  // namespace

class Graph::Runner {
 public:
  explicit Runner(const GraphSpec& spec) : assembly(assemble(spec)), stages_(spec.stages) {
    for (const Node& node : assembly.nodes) timings.push_back({node.name});
  }

  void reconfigure(const GraphSpec& spec, const Memory& memory) {
    Assembly next = assemble(spec);
    std::vector<StageTiming> next_timings{timings.front()};
    std::set<std::string> disturbed;
    const auto is_disturbed = [&](const auto& link) {
      const std::string& edge = link.second;
      return disturbed.contains(edge.substr(0, edge.find('.'))) && carries_signal(next.edge(edge));
    };
    // By swapping, the stages that `next.edges` points into stay alive until it is rewired.
    next.nodes.front().stage.swap(assembly.nodes.front().stage);
    for (size_t index = 1; index < next.nodes.size(); ++index) {
      Node& node = next.nodes[index];
      const StageSpec& wanted = *std::ranges::find(spec.stages, node.name, &StageSpec::name);
      if (std::ranges::find(stages_, wanted) == stages_.end()) {
        if (memory != Memory{}) node.stage->recall(memory);
        disturbed.insert(node.name);
        next_timings.push_back({node.name});
        continue;
      }
      const auto old = std::ranges::find(assembly.nodes, node.name, &Node::name);
      node.stage.swap(old->stage);
      next_timings.push_back(timings[old - assembly.nodes.begin()]);
      if (std::ranges::none_of(wanted.inputs, is_disturbed)) continue;
      node.stage->restart();
      disturbed.insert(node.name);
    }
    rewire(next, spec);
    taps.clear();
    assembly = std::move(next);
    timings = std::move(next_timings);
    stages_ = spec.stages;
    frames_may_wait_ = false;
  }

  void push(const Frame& frame, const ReadingHandler& on_reading) {
    check_shape(frame);
    if (!last_row_) next_tick_ = frame.time + 1s;
    // An unsound or repeated frame is a lost one.
    if (!is_sound(frame) || is_frozen(frame) || (last_row_ && frame.time <= *last_row_)) {
      last_row_ = last_row_.value_or(frame.time);
      tick_before(frame.time, on_reading);
      return;
    }
    tick_before(frame.time, on_reading);
    if (format_ && (frame.restarted || is_stale_at(frame.time) ||
                    (frame.format != format_ && *frame.format != *format_))) {
      deliver_frames(on_reading);
      frames_may_wait_ = false;
      const MemoryBudget::Scope scope(budget_);
      for (const Node& node : assembly.nodes) node.stage->restart();
    }
    format_ = frame.format;
    feed(frame, on_reading);
  }

  struct Tap {
    TapId id;
    const OutputPort* port;
    TapHandler handler;
  };

  Assembly assembly;
  std::vector<Tap> taps;
  uint64_t taps_made = 0;
  Clock clock;
  std::vector<StageTiming> timings;  // one for each node

 private:
  enum class Step { frame, tick };

  // Echoes always carry noise. A single channel may well stand still.
  bool is_frozen(const Frame& frame) const {
    const Frame* previous = assembly.frames->latest();
    return frame.format->range && previous != nullptr && previous->values == frame.values;
  }

  bool is_stale_at(FrameTime now) const {
    return !format_ || now - *last_row_ > longest_bridged_gap;
  }

  void tick_before(FrameTime limit, const ReadingHandler& on_reading) {
    if (next_tick_ < limit) [[unlikely]]
      run_ticks(limit, on_reading);
  }

  void run_ticks(FrameTime limit, const ReadingHandler& on_reading) {
    deliver_frames(on_reading);
    for (; next_tick_ < limit; next_tick_ += 1s) {
      if (is_stale_at(next_tick_)) {
        on_reading(Reading::offline(next_tick_));
      } else {
        step(Step::tick, on_reading);
      }
    }
  }

  // A block is cut at each whole second, so that readings do not depend on the size of blocks.
  void feed(const Frame& frame, const ReadingHandler& on_reading) {
    const size_t row_size = format_->row_size();
    const size_t rows = frame.values.size() == row_size ? 1 : frame.rows();
    for (size_t begin = 0, end = 1; begin < rows; begin = end++) {
      const FrameTime start = frame.time_of_row(begin);
      tick_before(start, on_reading);
      if (end < rows) {
        const double rows_to_tick = to_seconds(next_tick_ - frame.time) * format_->rate_hz;
        end = std::clamp(static_cast<size_t>(rows_to_tick + 1e-4) + 1, end, rows);
      }
      Frame& block = assembly.frames->send_reused();
      block.time = start;
      block.format = format_;
      block.values.resize((end - begin) * row_size);
      if (block.values.size() == 1) {  // most often, and not worth a call
        block.values[0] = frame.values[begin];
      } else {
        std::copy_n(&frame.values[begin * row_size], block.values.size(), block.values.begin());
      }
      block.lost_before = begin == 0 ? frame.lost_before : 0;
      block.restarted = begin == 0 && frame.restarted;
      last_row_ = frame.time_of_row(end - 1);
      waiting_values_ += block.values.size();
      if (!frames_may_wait_ || !taps.empty() || waiting_values_ >= most_waiting_values)
        deliver_frames(on_reading);
    }
    tick_before(*last_row_ + 1ns, on_reading);
  }

  // The first frame that a stage gets never waits, so that one of the wrong kind is refused at
  // once.
  void deliver_frames(const ReadingHandler& on_reading) {
    if (std::exchange(waiting_values_, 0) == 0) return;
    step(Step::frame, on_reading);
    frames_may_wait_ = true;
    for (NodeSet rest = assembly.nodes.front().readers; rest != 0; rest &= rest - 1)
      frames_may_wait_ &= assembly.nodes[first_of(rest)].stage->lets_frames_wait();
  }

  [[gnu::always_inline]] void run_stage(size_t index, bool tick) {
    Stage& stage = *assembly.nodes[index].stage;
    const bool has_input =
        std::ranges::any_of(stage.inputs(), [](const InputPort* in) { return in->has_fresh(); });
    if (!has_input && !tick) return;
    const auto started = clock ? clock() : 0ns;
    try {
      if (has_input) stage.process();
      if (tick) stage.tick(next_tick_);
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::over_limit) throw;
      throw Error(error.kind(), "at stage '" + assembly.nodes[index].name + "', " + error.what());
    }
    if (clock) {
      timings[index].total += clock() - started;
      ++timings[index].calls;
    }
  }

  // Returns the nodes that are due because this one has sent something.
  [[gnu::always_inline]] NodeSet note_packets(const Node& node) {
    NodeSet due = 0;
    for (OutputPort* port : node.stage->outputs()) {
      if (!port->has_fresh()) continue;
      fresh_ports_.push_back(port);
      due = node.readers;
    }
    return due;
  }

  // Most frames end in a window near the source, and the stages past it need no visit.
  void step(Step cause, const ReadingHandler& on_reading) {
    const MemoryBudget::Scope scope(budget_);
    const bool tick = cause == Step::tick;
    fresh_ports_.clear();
    NodeSet due = tick ? ~NodeSet{0} >> (most_stages + 1 - assembly.nodes.size())
                       : note_packets(assembly.nodes.front());
    try {
      for (; due != 0; due &= due - 1) {
        const size_t index = first_of(due);
        run_stage(index, tick);
        due |= note_packets(assembly.nodes[index]);
      }
      for (const Tap& tap : taps) tap.port->show_fresh(tap.handler);
      for (const Reading& reading : assembly.readings->fresh()) on_reading(reading);
    } catch (...) {
      // Or the next step would deliver these packets again.
      for (const Edge& edge : assembly.edges) edge.port->end_step();
      throw;
    }
    for (OutputPort* port : fresh_ports_) port->end_step();
  }

  std::vector<OutputPort*> fresh_ports_;  // in this step
  MemoryBudget budget_{most_window_bytes};
  std::vector<StageSpec> stages_;
  std::shared_ptr<const FrameFormat> format_;  // null until the first sound frame
  std::optional<FrameTime> last_row_;
  FrameTime next_tick_{};
  bool frames_may_wait_ = false;
  size_t waiting_values_ = 0;  // in the frames that the source has sent and no stage has seen
};

Graph::Graph(const GraphSpec& spec) : runner_(std::make_unique<Runner>(spec)) {}
Graph::Graph(Graph&&) noexcept = default;
Graph& Graph::operator=(Graph&&) noexcept = default;
Graph::~Graph() = default;

void Graph::push(const Frame& frame, const ReadingHandler& on_reading) {
  runner_->push(frame, on_reading);
}

void Graph::recall(const Memory& memory) {
  for (const Node& node : runner_->assembly.nodes) node.stage->recall(memory);
}

void Graph::reconfigure(const GraphSpec& spec, const Memory& memory) {
  runner_->reconfigure(spec, memory);
}

std::vector<std::string> Graph::edges() const {
  return names_of(runner_->assembly.edges, &Edge::name);
}

Graph::TapId Graph::tap(std::string_view edge, TapHandler handler) {
  const TapId id{++runner_->taps_made};
  runner_->taps.push_back({id, &runner_->assembly.edge(edge), std::move(handler)});
  return id;
}

void Graph::untap(TapId id) {
  std::erase_if(runner_->taps, [id](const Runner::Tap& tap) { return tap.id == id; });
}

void Graph::time_stages_with(Clock clock) { runner_->clock = std::move(clock); }

std::vector<StageTiming> Graph::timings() const {
  return {runner_->timings.begin() + 1, runner_->timings.end()};
}

}  // namespace vitals
