// Adds a stage to a built-in graph, and runs it on a chest that breathes 15 times a minute.
#include <cmath>
#include <iostream>
#include <numbers>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"

namespace {

using namespace vitals;

class Interval final : public Stage {
  Input<Estimate> rate_{this, "rate", "Events a minute."};
  Output<Estimate> interval_{this, "interval", "The time from one to the next."};
  Parameter<> unit_s_{this, {"unit_s", "s", 1.0, 0.001, 60, "The unit of the interval."}};

  void process() override {
    for (Estimate estimate : rate_.fresh()) {
      if (auto& value = estimate.vital.value) value = 60 / *value / unit_s_();
      interval_.send(estimate);
    }
  }
};

const Registration<Interval> registration{"interval", "Turns a rate into an interval."};

}  // namespace

int main() {
  GraphSpec spec = builtin_graph("chest");
  spec.stages.push_back({"spacing", "interval", {{"rate", "breath.rate"}}, {{"unit_s", 0.1}}});
  Graph graph(spec);

  float tenths = NAN;
  graph.tap("spacing.interval", [&](const Frame& frame) { tenths = frame.values.at(0); });

  constexpr int rate_hz = 20;
  const auto format = channel_format(rate_hz, {"chest"}, "mm");
  Reading last;
  for (int sample = 0; sample < 90 * rate_hz; ++sample) {
    const double time_s = static_cast<double>(sample) / rate_hz;
    const double chest_mm = 2.5 * std::sin(2 * std::numbers::pi * time_s / 4);
    graph.push(row_frame(from_seconds(time_s), format, {chest_mm}),
               [&](const Reading& reading) { last = reading; });
  }
  if (!last.respiration_rate_bpm.value) return 1;
  std::cout << std::lround(*last.respiration_rate_bpm.value) << " breaths a minute, "
            << std::lround(tenths) << " tenths of a second apart\n";
}
