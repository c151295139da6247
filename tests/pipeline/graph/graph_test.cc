#include "pipeline/graph/graph.h"

#include <cmath>

#include <gmock/gmock.h>

#include "pipeline/core/error.h"
#include "pipeline/graph/assembly.h"
#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

class Gain final : public Stage {
  Input<Frame> in_{this, "in", ""};
  Output<Frame> out_{this, "out", ""};
  Parameter<> gain_{this, {"gain", "", 1.0, 0, 10, ""}};

  void process() override {
    for (Frame frame : in_.fresh()) {
      for (float& value : frame.values) value *= static_cast<float>(gain_());
      out_.send(std::move(frame));
    }
  }
};

// Reports, as a heart rate, the sum of all that it was fed since its last restart.
class Total final : public Stage {
  Input<Frame> a_{this, "a", ""};
  Input<Frame> b_{this, "b", "", Wiring::optional};
  Output<Reading> readings_{this, "readings", ""};

  void process() override {
    for (const auto* input : {&a_, &b_}) {
      for (const Frame& frame : input->fresh()) {
        for (const float value : frame.values) total_ += value;
      }
    }
  }
  void tick(FrameTime now) override { readings_.send({now, Vital::measured(total_, 1)}); }
  void restart() override { total_ = 0; }

  double total_ = 0;
};

const Registration<Gain> gain_type{"test_gain", ""};
const Registration<Total> total_type{"test_total", ""};

// The join is listed before the branches that feed it.
GraphSpec diamond() {
  return {"diamond",
          SensorKind::chest,
          {{"sum", "test_total", {{"a", "twice.out"}, {"b", "thrice.out"}}},
           {"twice", "test_gain", {{"in", "source.frames"}}, {{"gain", 2.0}}},
           {"thrice", "test_gain", {{"in", "source.frames"}}, {{"gain", 3.0}}}}};
}

Frame ones(FrameTime time, size_t rows = 1) {
  static const auto format = channel_format(10, {"x"});
  return {time, format, std::vector<float>(rows, 1)};
}

// -1 stands for an offline reading.
std::vector<double> totals(Graph& graph, const std::vector<Frame>& frames) {
  std::vector<double> seen;
  for (const Frame& frame : frames) {
    graph.push(frame, [&](const Reading& reading) {
      seen.push_back(reading == Reading::offline(reading.time) ? -1
                                                               : *reading.heart_rate_bpm.value);
    });
  }
  return seen;
}

std::vector<double> totals(const std::vector<Frame>& frames) {
  Graph graph(diamond());
  return totals(graph, frames);
}

void expect_refusal(const GraphSpec& spec, const std::string& field, const std::string& words) {
  try {
    const Graph graph(spec);
    ADD_FAILURE() << "accepted; expected: " << words;
  } catch (const Error& error) {
    EXPECT_EQ(error.field(), field);
    EXPECT_THAT(error.what(), HasSubstr(words));
  }
}

TEST(Graph, RunsBranchesBeforeTheirJoinAndSeesOnlyThePast) {
  EXPECT_THAT(totals({ones(0s), ones(900ms), ones(1100ms), ones(2s)}), ElementsAre(10, 20));
}

TEST(Graph, ReadingsDoNotDependOnBlockSize) {
  std::vector<Frame> single;
  single.reserve(35);
  for (int row = 0; row < 35; ++row) single.push_back(ones(row * 100ms));
  EXPECT_THAT(totals(single), ElementsAre(55, 105, 155));
  EXPECT_EQ(totals({ones(0s, 35)}), totals(single));
  EXPECT_EQ(totals({ones(0s, 7), ones(700ms, 28)}), totals(single));
}

TEST(Graph, ALongGapReadsOfflineAndRestartsTheStages) {
  EXPECT_THAT(totals({ones(0s), ones(500ms), ones(4500ms), ones(5s)}),
              ElementsAre(10, 10, -1, -1, 10));
}

TEST(Graph, ARestartedDeviceOrANewFormatRestartsTheStages) {
  Frame restarted = ones(500ms);
  restarted.restarted = true;
  EXPECT_THAT(totals({ones(0s), restarted, ones(1s)}), ElementsAre(10));
  Frame faster = ones(1s);
  faster.format = channel_format(20, {"x"});
  EXPECT_THAT(totals({ones(0s), faster}), ElementsAre(5));
}

TEST(Graph, UnsoundAndRepeatedFramesCountAsLost) {
  std::vector<Frame> frames{ones(0s), ones(0s)};
  for (const float bad : {NAN, INFINITY, 1e30F, -1e30F}) {
    frames.push_back(ones((frames.size() - 1) * 900ms));
    frames.back().values[0] = bad;
  }
  EXPECT_THAT(totals(frames), ElementsAre(5, 5, -1));
}

TEST(Graph, RefusesAFrameWithoutAFormat) { EXPECT_THROW(totals({Frame{}}), Error); }

TEST(Graph, AnyEdgeCanBeTappedAndUntapped) {
  Graph graph(diamond());
  EXPECT_THAT(graph.edges(),
              ElementsAre("source.frames", "sum.readings", "twice.out", "thrice.out"));
  std::vector<float> seen;
  const auto viewer = [&](const Frame& frame) { seen.push_back(frame.values[0]); };
  const auto id = graph.tap("thrice.out", viewer);
  graph.tap("sum.readings", viewer);
  totals(graph, {ones(0s)});
  graph.untap(id);
  totals(graph, {ones(1s)});
  EXPECT_THAT(seen, ElementsAre(3, 10));
  EXPECT_THROW(graph.tap("thrice.in", viewer), Error);
}

TEST(Graph, TimesStagesWithTheClockThatItIsLent) {
  Graph graph(diamond());
  std::chrono::nanoseconds now{};
  graph.time_stages_with([&] { return now += 7ns; });
  totals(graph, {ones(0s), ones(100ms)});
  ASSERT_EQ(graph.timings().size(), 3U);
  EXPECT_EQ(graph.timings().back().stage, "sum");
  EXPECT_EQ(graph.timings().back().total, 14ns);
  EXPECT_EQ(graph.timings().back().calls, 2U);
}

TEST(GraphCheck, UnknownStageType) {
  GraphSpec spec = diamond();
  spec.stages[1].type = "test_gian";
  expect_refusal(spec, "stages[1].type",
                 "stage 'twice': unknown stage type 'test_gian'; did you mean 'test_gain'?");
}

TEST(GraphCheck, WrongPortType) {
  GraphSpec spec = diamond();
  spec.stages[2].inputs["in"] = "sum.readings";
  expect_refusal(spec, "stages[2].inputs.in",
                 "takes frame, but sum.readings carries reading; wire it to source.frames or");
}

TEST(GraphCheck, UnknownPortOrEdge) {
  GraphSpec spec = diamond();
  spec.stages[0].inputs["a"] = "twice.output";
  expect_refusal(spec, "stages[0].inputs.a", "did you mean 'twice.out'?");
  spec = diamond();
  spec.stages[1].inputs["frames"] = "source.frames";
  expect_refusal(spec, "stages[1].inputs.frames", "unknown input 'frames'; choose from in");
}

TEST(GraphCheck, Cycle) {
  GraphSpec spec = diamond();
  spec.stages[1].inputs["in"] = "thrice.out";
  spec.stages[2].inputs["in"] = "twice.out";
  expect_refusal(spec, "stages[1].inputs", "feeds itself: twice <- thrice <- twice");
}

TEST(GraphCheck, LooseInputUnlessOptional) {
  GraphSpec spec = diamond();
  spec.stages[0].inputs.erase("b");
  EXPECT_NO_THROW(Graph{spec});
  spec.stages[0].inputs.erase("a");
  expect_refusal(spec, "stages[0].inputs", "input 'a' is loose; wire it to source.frames");
}

TEST(GraphCheck, BadParameters) {
  for (const char* text : {"11", "-1", "nan", "loud", "true", "[1, 2]"}) {
    GraphSpec spec = diamond();
    spec.set_parameter("twice.gain", parse_parameter_value(text));
    expect_refusal(spec, "stages[1].parameters.gain",
                   std::string("cannot be ") + text + "; give a number from 0 to 10");
  }
  GraphSpec spec = diamond();
  spec.set_parameter("twice.gian", 1.0);
  expect_refusal(spec, "stages[1].parameters.gian", "did you mean 'gain'?");
  EXPECT_THROW(spec.set_parameter("twine.gain", 1.0), Error);
  EXPECT_THROW(spec.set_parameter("gain", 1.0), Error);
  EXPECT_THROW(spec.set_zone({1, 2}), Error);
}

TEST(GraphCheck, BadNames) {
  for (const char* name : {"", "Twice", "a.b", "source", "sum"}) {
    GraphSpec spec = diamond();
    spec.stages[2].name = name;
    expect_refusal(spec, "stages[2].name", "name");
  }
}

TEST(GraphCheck, NeedsExactlyOneStageWithReadings) {
  GraphSpec spec = diamond();
  spec.stages.push_back({"again", "test_total", {{"a", "source.frames"}}});
  expect_refusal(spec, "stages", "2 stages put out readings");
  expect_refusal({}, "stages", "0 stages put out readings");
}

TEST(GraphCheck, TooManyStages) {
  GraphSpec spec = diamond();
  spec.stages.resize(most_stages + 1);
  expect_refusal(spec, "stages", "the limit is 64");
}

}  // namespace
}  // namespace vitals
