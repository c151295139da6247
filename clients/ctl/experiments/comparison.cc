#include "clients/ctl/experiments/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"

namespace vitals::experiments {
namespace {

struct Rates {
  double time_s;
  std::optional<double> heart;
  std::optional<double> breath;
};

std::optional<double> median_shown(const std::vector<Rates>& readings, const Window& window,
                                   std::optional<double> Rates::* rate) {
  const double from_s = window.end_s - (window.end_s - window.start_s) / 3;
  std::vector<double> shown;
  for (auto each = std::ranges::upper_bound(readings, from_s, {}, &Rates::time_s);
       each != readings.end() && each->time_s <= window.end_s; ++each) {
    if (const auto value = (*each).*rate) shown.push_back(*value);
  }
  if (shown.empty()) return std::nullopt;
  std::ranges::sort(shown);
  return (shown[shown.size() / 2] + shown[(shown.size() - 1) / 2]) / 2;
}

std::optional<double> ratio(double sum, size_t count) {
  return count > 0 ? std::optional(sum / static_cast<double>(count)) : std::nullopt;
}

}  // namespace

Comparison::Comparison(SensorKind kind) {
  const std::string name(to_string(kind));
  if (kind != SensorKind::chest) add_method(name + "-paper");
  if (kind == SensorKind::uwb) {
    for (const double share : {0.2, 0.3, 0.5, 0.8})
      add_method("uwb-paper-peaks", "heart.threshold", share);
  }
  if (kind == SensorKind::ppg) {
    for (const double counts : {3.0, 30.0}) add_method("ppg-paper", "lms.counts", counts);
    add_method("ppg-paper-average");
  }
  if (kind == SensorKind::camera) add_method("camera-paper-fft");
  add_method(name);
}

void Comparison::add_method(const std::string& graph, const std::string& parameter, double value) {
  Method& method = methods_.emplace_back(Method{graph, builtin_graph(graph)});
  if (parameter.empty()) return;
  method.graph.set_parameter(parameter, value);
  method.name += fmt::format(" {}={}", parameter, value);
}

void Comparison::run(FrameReader& frames, const std::vector<Window>& truth,
                     const analyze::GraphChoice& tuning) {
  if (truth.empty()) return;
  const double end_s = std::ranges::max(truth, {}, &Window::end_s).end_s;
  std::vector<Graph> graphs;
  graphs.reserve(methods_.size());
  for (const Method& method : methods_) graphs.emplace_back(tuning.tuned(method.graph));
  std::vector<std::vector<Rates>> readings(methods_.size());
  for (auto frame = frames.next(); frame && to_seconds(frame->time) < end_s + 1;
       frame = frames.next()) {
    for (size_t index = 0; index < graphs.size(); ++index) {
      graphs[index].push(*frame, [&](const Reading& reading) {
        readings[index].push_back({to_seconds(reading.time), reading.heart_rate_bpm.value,
                                   reading.respiration_rate_bpm.value});
      });
    }
  }
  for (size_t index = 0; index < methods_.size(); ++index) {
    for (const Window& window : truth) {
      const auto judge = [&](Errors& errors, std::optional<double> true_rate, auto rate) {
        if (!true_rate) return;
        ++errors.windows;
        if (const auto shown = median_shown(readings[index], window, rate))
          errors.shown.emplace_back(*shown, *true_rate);
      };
      judge(methods_[index].heart, window.heart_rate_bpm, &Rates::heart);
      judge(methods_[index].breath, window.respiration_rate_bpm, &Rates::breath);
    }
  }
}

std::vector<ResultTable::Column> Comparison::columns() {
  return {{"heart_shown_pct", 0}, {"bias_bpm"},     {"error_bpm"},
          {"error_pct"},          {"within_2_pct"}, {"breath_shown_pct", 0},
          {"breath_error_pct"}};
}

void Comparison::add_rows(const std::string& condition, ResultTable& table) {
  for (Method& method : methods_) {
    const Errors heart = std::exchange(method.heart, {});
    const Errors breath = std::exchange(method.breath, {});
    double bias = 0;
    double error = 0;
    double share = 0;
    double close = 0;
    for (const auto& [shown, truth] : heart.shown) {
      bias += shown - truth;
      error += std::abs(shown - truth);
      share += std::abs(shown / truth - 1);
      close += std::abs(shown / truth - 1) <= 0.02 ? 1 : 0;
    }
    double breath_share = 0;
    for (const auto& [shown, truth] : breath.shown) breath_share += std::abs(shown / truth - 1);
    const size_t count = heart.shown.size();
    table.rows.push_back(
        {condition,
         method.name,
         {ratio(100 * static_cast<double>(count), heart.windows), ratio(bias, count),
          ratio(error, count), ratio(100 * share, count), ratio(100 * close, heart.windows),
          ratio(100 * static_cast<double>(breath.shown.size()), breath.windows),
          ratio(100 * breath_share, breath.shown.size())}});
  }
}

}  // namespace vitals::experiments
