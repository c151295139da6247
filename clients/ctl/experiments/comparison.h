#pragma once

#include "clients/ctl/analyze/graph_choice.h"
#include "clients/ctl/experiments/result_table.h"
#include "sensors/core/frame_reader.h"

namespace vitals::experiments {

// The true rates over a stretch of time. It is judged by the median shown in its last third.
struct Window {
  double start_s = 0;
  double end_s = 0;
  std::optional<double> heart_rate_bpm{};
  std::optional<double> respiration_rate_bpm{};
};

// A paper's method, the one that the paper compares it with, and the default graph, on the same
// frames.
class Comparison {
 public:
  explicit Comparison(SensorKind kind);

  // `tuning` changes the graph of every method.
  void run(FrameReader& frames, const std::vector<Window>& truth,
           const analyze::GraphChoice& tuning = {});
  // Adds a row for each method, over all the runs since the last rows.
  void add_rows(const std::string& condition, ResultTable& table);

  static std::vector<ResultTable::Column> columns();

 private:
  struct Errors {
    size_t windows = 0;
    std::vector<std::pair<double, double>> shown{};  // the reading, and the truth
  };
  struct Method {
    std::string name;
    GraphSpec graph;
    Errors heart{};
    Errors breath{};
  };

  void add_method(const std::string& graph, const std::string& parameter = "", double value = 0);

  std::vector<Method> methods_;
};

}  // namespace vitals::experiments
