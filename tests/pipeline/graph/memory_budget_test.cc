#include <gmock/gmock.h>

#include "pipeline/core/error.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/graph/graph.h"
#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

// It takes 50 MiB, which is never touched.
class LargeWindow final : public Stage {
  Input<Frame> frames_{this, "frames", ""};
  Parameter<> variant_{this, {"variant", "", 0.0, 0, 10, ""}};

  void process() override {
    if (!window_.allocated()) window_ = {40 << 10, 128};
  }
  void restart() override { window_ = {}; }

  dsp::SlidingWindow<double> window_;
};

const Registration<LargeWindow> large_window_registration{"test_large_window", ""};

GraphSpec graph_of_windows(int count, double variant = 0) {
  GraphSpec spec{.name = "windows", .stages = {{.name = "report", .type = "test_no_report"}}};
  for (int i = 0; i < count; ++i) {
    spec.stages.push_back({.name = "window_" + std::to_string(i),
                           .type = "test_large_window",
                           .inputs = {{"frames", std::string(source_edge)}},
                           .parameters = {{"variant", variant}}});
  }
  return spec;
}

class NoReport final : public Stage {
  Output<Reading> readings_{this, "readings", ""};
};

const Registration<NoReport> no_report_registration{"test_no_report", ""};

void push_restarted(Graph& graph, FrameTime time) {
  Frame frame;
  frame.time = time;
  frame.format = std::make_shared<const FrameFormat>(FrameFormat{.rate_hz = 10, .width = 1});
  frame.values = {1};
  frame.restarted = true;
  graph.push(frame, [](const Reading&) {});
}

TEST(GraphMemory, IsRefusedAtTheFirstFrameWithTheStageAndTheLimit) {
  Graph graph(graph_of_windows(3));
  EXPECT_THAT([&] { push_restarted(graph, 0s); },
              testing::ThrowsMessage<Error>(testing::AllOf(testing::HasSubstr("stage 'window_2'"),
                                                           testing::HasSubstr("128 MiB"))));
}

TEST(GraphMemory, IsEachGraphsOwnAndComesBackWhenAWindowGoes) {
  Graph first(graph_of_windows(2));
  Graph second(graph_of_windows(2));
  for (int round = 1; round < 4; ++round) {
    EXPECT_NO_THROW(push_restarted(first, round * 1s));
    EXPECT_NO_THROW(push_restarted(second, round * 1s));
    second.reconfigure(graph_of_windows(2, round), {});
  }
}

}  // namespace
}  // namespace vitals
