#pragma once

#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "clients/ctl/analyze/night_collector.h"
#include "clients/python/native/fed_recording.h"

// It knows nothing of Python, and so can work while other threads hold the interpreter.
namespace vitals::python {

// The rows of `vitalsctl analyze`, by column. A missing number is NaN.
struct Table {
  using Numbers = std::vector<double>;
  using Texts = std::vector<std::string>;
  std::vector<std::pair<std::string, std::variant<Numbers, Texts>>> columns{};
};

Table empty_table(bool has_alerts);

// What one edge of the graph has shown.
struct Tapped {
  std::shared_ptr<const FrameFormat> format{};  // null while there are no rows
  std::vector<double> times_s{};
  std::vector<float> values{};
};

struct RunOptions {
  analyze::Input input{};
  bool runs_bed = false;
  bool keeps_rows = true;
  std::vector<std::string> edges{};
};

// A file or a stream on its way through a graph. Its functions throw Error.
class Run {
 public:
  explicit Run(const RunOptions& options);
  // A stream, whose blocks have this shape.
  Run(const RunOptions& options, size_t columns, bool is_complex);

  void push(std::span<const float> values, size_t columns, bool is_complex);
  // Plays up to so many frames, and returns false at the end. It ends a stream.
  bool play(size_t frames);

  // These three give what has come since they were last called.
  Table take_rows();
  std::map<std::string, Tapped> take_tapped();
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

  double elapsed_s() const { return to_seconds(replay_.playback().recording().elapsed()); }
  // Once, at the end, of a run with a bed.
  v1::NightReport report(const std::string& name) { return night_.finish(name, true); }

 private:
  Run(const RunOptions& options, std::unique_ptr<FedRecording> stream);
  void tap_edges();
  void keep(const analyze::Row& row);

  RunOptions options_;
  std::vector<std::string> warnings_;
  WarningHandler warn_ = [this](const std::string& text) { warnings_.push_back(text); };
  FedRecording* stream_ = nullptr;  // which the replay owns
  analyze::Replay replay_;
  analyze::NightCollector night_{replay_, options_.input.graph.profile};
  Table rows_ = empty_table(options_.runs_bed);
  std::map<std::string, Tapped> tapped_;
};

}  // namespace vitals::python
