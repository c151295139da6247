#include "clients/report/vital_lane.h"

#include <cmath>
#include <vector>

#include "clients/report/facts.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals::report {
namespace {

constexpr double vital_lane_em = 4.4;
constexpr double scale_line_em = 0.9;

struct TrendStep {
  double start_s;
  const v1::VitalSummary* summary;
};
// Steps that follow each other with no gap.
using TrendRun = std::vector<TrendStep>;

std::vector<TrendRun> runs_of(const v1::NightReport& report, const NightClock& clock,
                              const VitalDefinition& vital) {
  std::vector<TrendRun> runs;
  for (const v1::TrendPoint& point : report.trend_points()) {
    const v1::VitalSummary* summary = summary_in(point, vital);
    if (summary == nullptr || !std::isfinite(summary->min() + summary->max())) continue;
    const double start_s = clock.at_s(point.start_time());
    if (runs.empty() || start_s - runs.back().back().start_s > 1.5 * trend_step_s(report)) {
      runs.emplace_back();
    }
    runs.back().push_back({start_s, summary});
  }
  return runs;
}

VitalDefinition::Range scale_of(const std::vector<TrendRun>& runs, const VitalDefinition& vital) {
  VitalDefinition::Range scale = vital.usual;
  for (const TrendRun& run : runs) {
    for (const TrendStep& step : run) {
      scale.low = std::min(scale.low, 5 * std::floor(step.summary->min() / 5));
      scale.high = std::max(scale.high, 5 * std::ceil(step.summary->max() / 5));
    }
  }
  return scale;
}

// In percent across, and in the vital's unit upwards.
std::string run_paths(const TrendRun& run, double step_s, const Drawing& drawing) {
  const auto corner = [&](double at_s, double value) {
    return fmt::format(" {:.2f} {:.1f}", drawing.percent(at_s), -value);
  };
  std::string line = corner(run.front().start_s, run.front().summary->mean());
  std::string band;
  for (const auto& [start_s, summary] : run) {
    line += corner(start_s + step_s / 2, summary->mean());
    band += corner(start_s, summary->max()) + corner(start_s + step_s, summary->max());
  }
  line += corner(run.back().start_s + step_s, run.back().summary->mean());
  for (size_t i = run.size(); i-- > 0;) {
    const auto& [start_s, summary] = run[i];
    band += corner(start_s + step_s, summary->min()) + corner(start_s, summary->min());
  }
  return fmt::format(R"(<path class="spread" d="M{}z"/><path class="trace" d="M{}"/>)", band, line);
}

// The ends of the scale, and the usual values where there is room for them.
void draw_scale(const VitalDefinition& vital, VitalDefinition::Range scale, double top_em,
                Drawing& drawing) {
  std::vector<double> taken_em;
  for (const double level : {scale.low, scale.high, vital.usual.low, vital.usual.high}) {
    const double y_em = top_em + vital_lane_em * (scale.high - level) / (scale.high - scale.low);
    const double label_em =
        std::clamp(y_em, top_em + scale_line_em / 2, top_em + vital_lane_em - scale_line_em / 2);
    const auto is_near = [&](double other_em) {
      return std::abs(other_em - label_em) < scale_line_em;
    };
    if (std::ranges::any_of(taken_em, is_near)) continue;
    taken_em.push_back(label_em);
    drawing.svg +=
        fmt::format(R"(<text class="end" x="-.3em" y="{:.2f}em"><tspan>{:.0f}</tspan></text>)",
                    label_em, level);
    if (level == scale.low || level == scale.high) continue;
    drawing.svg +=
        fmt::format(R"(<line class="level" x2="100%" y1="{0:.2f}em" y2="{0:.2f}em"/>)", y_em);
  }
}

// A bar along the edge that the rate went past, since a gap would read as a lost signal.
bool draw_past_range(const v1::NightReport& report, const NightClock& clock,
                     const VitalDefinition& vital, double top_em, Drawing& drawing) {
  constexpr double bar_em = 0.3;
  bool was_past = false;
  drawing.svg += R"(<g class="ink-danger">)";
  for (const v1::TrendPoint& point : report.trend_points()) {
    const v1::PastRange past = past_range_in(point, vital);
    const double start_s = clock.at_s(point.start_time());
    for (const auto& [ratio, y_em] : {std::pair(past.above_ratio(), top_em),
                                      {past.below_ratio(), top_em + vital_lane_em - bar_em}}) {
      if (ratio <= 0) continue;
      drawing.add_rect("bar", start_s, start_s + trend_step_s(report), y_em, bar_em);
      was_past = true;
    }
  }
  drawing.svg += "</g>";
  return was_past;
}

}  // namespace

void draw_vital_lane(const v1::NightReport& report, const NightClock& clock,
                     const VitalDefinition& vital, Drawing& drawing) {
  const std::vector<TrendRun> runs = runs_of(report, clock, vital);
  if (runs.empty() && !vital.is_always_shown()) return;
  const double top_em = drawing.add_lane(fmt::format("{} {}", vital.labels.tile, vital.unit.symbol),
                                         vital.key, vital_lane_em, 2.3);
  const VitalDefinition::Range scale = scale_of(runs, vital);
  drawing.svg += fmt::format(
      R"(<svg y="{:.2f}em" height="{}em" viewBox="0 {} 100 {}" preserveAspectRatio="none">)"
      R"(<g class="ink-{}">)",
      top_em, vital_lane_em, -scale.high, scale.high - scale.low, vital.key);
  for (const TrendRun& run : runs) drawing.svg += run_paths(run, trend_step_s(report), drawing);
  drawing.svg += "</g></svg>\n";
  if (!runs.empty()) draw_scale(vital, scale, top_em, drawing);
  if (draw_past_range(report, clock, vital, top_em, drawing)) {
    drawing.svg += fmt::format(
        R"(<text class="name ink-danger" x="-2.3em" y="{:.2f}em"><tspan>▬ past range</tspan></text>)",
        top_em + vital_lane_em / 2 + 1.2);
  } else if (runs.empty()) {
    drawing.svg += fmt::format(R"(<text class="middle" x="50%" y="{:.2f}em">Not measured</text>)",
                               top_em + vital_lane_em / 2);
  }
}

}  // namespace vitals::report
