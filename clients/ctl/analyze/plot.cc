#include "clients/ctl/analyze/plot.h"

#include <array>
#include <utility>

#include <fmt/format.h>

#include "clients/ctl/analyze/chart.h"
#include "pipeline/beds/alert_table.h"

namespace vitals::analyze {
namespace {

constexpr size_t close_up_s = 20;
constexpr std::string_view heart_colour = "#c01048";
constexpr std::string_view breath_colour = "#175cd3";
constexpr std::string_view plain_colour = "#475467";

// Where a slice of a long recording holds several states, the one listed last shows.
constexpr std::array<Shade, 4> bed_shades{
    {{"unknown", "#e4e7ec"}, {"vacant", "#98a2b3"}, {"occupied", "#47b881"}, {"apnea", "#d92d20"}}};

// In the order of AlertPriority.
constexpr std::array<Shade, 3> priority_shades{
    {{"low priority", "#06aed4"}, {"medium priority", "#f5b400"}, {"high priority", "#d92d20"}}};

// In the order of Status.
constexpr std::array<Shade, 17> status_shades{{{"", ""},
                                               {"warming up", "#e0f2fe"},
                                               {"motion", "#fde9b8"},
                                               {"weak signal", "#ebe4fb"},
                                               {"nobody there", "#e4e7ec"},
                                               {"apnea", "#fdcfcb"},
                                               {"no frames", "#b5bcc9"},
                                               {"", ""},
                                               {"probe off", "#f9dbaf"},
                                               {"no face", "#d0d5dd"},
                                               {"too dark", "#c7d7fe"},
                                               {"no pulse", "#fda29b"},
                                               {"too slow", "#fecdca"},
                                               {"someone else", "#d3f8df"},
                                               {"sensor moved", "#fbcfe8"},
                                               {"below range", "#84adff"},
                                               {"above range", "#ff9c66"}}};
static_assert(static_cast<size_t>(Status::above_range) + 1 == status_shades.size());

std::string_view colour_of(const VitalDefinition& vital) {
  if (&vital == &heart_rate_vital) return heart_colour;
  return &vital == &respiration_rate_vital ? breath_colour : plain_colour;
}

double bed_state(const Reading& reading) {
  return reading.breathing.apnea == true ? 3 : static_cast<double>(reading.presence.occupancy);
}

void add_wave(Trace& trace, const Waveform& wave, double origin_s) {
  for (size_t i = 0; i < wave.samples.size(); ++i) {
    trace.add(to_seconds(wave.start) - origin_s + static_cast<double>(i) / wave.rate_hz,
              wave.samples[i]);
  }
}

// The trace's range, widened to `least` so that a steady value looks steady.
Interval range_of(const Trace& trace, double least, Interval if_empty) {
  const Trace::Slice all = trace.extremes();
  if (all.is_empty()) return if_empty;
  const double half = std::max(least, 1.1 * (all.high - all.low)) / 2;
  const double middle = (all.low + all.high) / 2;
  return {std::max(0.0, middle - half), middle + half};
}

void draw_wave(Chart& chart, std::string_view name, const Trace& trace, std::string_view colour,
               double start_s = 0) {
  if (trace.slices().empty()) return;
  const Trace::Slice all = trace.extremes();
  const double extent = 1.05 * std::clamp(std::max(-all.low, all.high), 1.0, 2.0);
  chart.begin_panel(name, "waveform", 80);
  chart.scale({-extent, extent}, false);
  chart.line(trace, colour, start_s);
}

}  // namespace

Plot::Plot(std::string title, std::string subtitle, bool shows_alerts)
    : title_(std::move(title)), subtitle_(std::move(subtitle)), shows_alerts_(shows_alerts) {}

void Plot::add(const Row& row) {
  const Reading& reading = row.reading;
  end_s_ = to_seconds(reading.time);
  const double time_s = end_s_ - 0.5;  // a reading stands for the second before it
  const auto add_value = [&](Trace& trace, const Vital& vital) {
    if (vital.value) trace.add(time_s, *vital.value);
  };
  bed_.add(time_s, bed_state(reading));
  for (const Alert& alert : row.active_alerts) {
    Trace& trace = alerts_.try_emplace(definition_of(alert.subject).title, 1).first->second;
    trace.add(time_s, static_cast<double>(alert.priority));
  }
  for (const VitalDefinition& vital : vital_table) {
    add_value(vitals_[vital].values, vital.of(reading));
    vitals_[vital].statuses.add(time_s, static_cast<double>(vital.of(reading).status));
  }
  add_value(distance_, reading.distance_m);
  add_value(motion_, reading.motion_level);
  add_wave(breath_wave_, reading.breath_wave, 0);
  add_wave(heart_wave_, reading.heart_wave, 0);

  recent_.push_back(reading);
  if (recent_.size() > close_up_s) recent_.pop_front();
  double score = 0;
  for (const Reading& each : recent_) {
    score += each.heart_rate_bpm.confidence + each.respiration_rate_bpm.confidence;
  }
  if (score > clearest_score_) {
    clearest_score_ = score;
    clearest_ = recent_;
  }
}

std::string Plot::svg() const {
  Chart chart(title_, subtitle_);
  chart.set_time({0, end_s_});
  chart.legend(bed_shades);
  chart.begin_panel("Bed", "", 22);
  chart.shade(bed_, bed_shades);
  if (shows_alerts_) draw_alerts(chart);
  draw_vitals(chart);
  chart.time_axis();
  chart.legend(status_shades);

  draw_wave(chart, "Breathing", breath_wave_, breath_colour);
  draw_wave(chart, "Heartbeat", heart_wave_, heart_colour);
  if (!distance_.slices().empty()) {
    chart.begin_panel("Distance", "metres", 64);
    chart.scale(range_of(distance_, 0.4, {}), true);
    chart.line(distance_, plain_colour);
  }
  chart.begin_panel("Motion", "0 at rest", 56);
  chart.scale({0, 1}, true);
  chart.line(motion_, plain_colour);
  chart.time_axis();
  if (!clearest_.empty() && end_s_ > 2 * close_up_s) draw_close_up(chart);
  return chart.svg();
}

void Plot::draw_alerts(Chart& chart) const {
  if (alerts_.empty()) return chart.begin_panel("No alerts", "", 22);
  chart.legend(priority_shades);
  for (const auto& [title, trace] : alerts_) {
    chart.begin_lane(title);
    chart.shade(trace, priority_shades);
  }
}

void Plot::draw_vitals(Chart& chart) const {
  for (const VitalDefinition& vital : vital_table) {
    const VitalTrace& trace = vitals_[vital];
    if (!vital.is_always_shown() && trace.values.slices().empty()) continue;
    const auto [low, high] = vital.usual;
    Interval range = range_of(trace.values, (high - low) / 2, {low, high});
    range.to = std::min(range.to, std::max(vital.possible.high, trace.values.extremes().high));
    chart.begin_panel(vital.labels.title, vital.unit.words, 130);
    chart.shade(trace.statuses, status_shades);
    chart.scale(range, true);
    chart.line(trace.values, colour_of(vital));
  }
}

void Plot::draw_close_up(Chart& chart) const {
  const Interval time_s{to_seconds(clearest_.front().time) - 1, to_seconds(clearest_.back().time)};
  Trace breath(wave_slice_s);
  Trace heart(wave_slice_s);
  for (const Reading& reading : clearest_) {
    add_wave(breath, reading.breath_wave, time_s.from);
    add_wave(heart, reading.heart_wave, time_s.from);
  }
  if (breath.slices().empty() && heart.slices().empty()) return;
  chart.heading(fmt::format("The clearest {} seconds", clearest_.size()));
  chart.set_time(time_s);
  draw_wave(chart, "Breathing", breath, breath_colour, time_s.from);
  draw_wave(chart, "Heartbeat", heart, heart_colour, time_s.from);
  chart.time_axis();
}

}  // namespace vitals::analyze
