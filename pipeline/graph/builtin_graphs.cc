#include "pipeline/graph/builtin_graphs.h"

#include <algorithm>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/graph/paper_graphs.h"

namespace vitals {

namespace {

using Stages = std::vector<StageSpec>;

GraphSpec joined(SensorKind kind, std::initializer_list<Stages> parts) {
  GraphSpec graph{std::string(to_string(kind)), kind};
  for (const Stages& part : parts)
    graph.stages.insert(graph.stages.end(), part.begin(), part.end());
  return graph;
}

// These complete a graph whose stages "occupancy" and "chest" reach chest motion in their own way.
Stages chest_stages(bool with_heart) {
  Stages stages{
      {"apnea", "apnea", {{"motion", "chest.motion"}, {"subject", "occupancy.subject"}}},
      {"breath", "breath_counter", {{"motion", "chest.motion"}, {"breathing", "apnea.state"}}},
      {"breath_wave", "breath_wave", {{"motion", "chest.motion"}, {"breathing", "apnea.state"}}}};
  StageSpec report{"report",
                   "report",
                   {{"breath", "breath.rate"},
                    {"subject", "occupancy.subject"},
                    {"breathing", "apnea.state"},
                    {"breath_wave", "breath_wave.wave"}}};
  if (with_heart) {
    stages.insert(
        stages.end(),
        {{"pulse",
          "breath_remover",
          {{"motion", "chest.motion"}, {"breath", "breath.rate"}, {"breathing", "apnea.state"}}},
         {"harmonics", "harmonic_evidence", {{"pulse", "pulse.pulse"}}},
         {"beats", "chest_beats", {{"pulse", "pulse.pulse"}, {"evidence", "harmonics.evidence"}}},
         {"heart", "rate_tracker", {{"evidence", "beats.evidence"}}},
         {"heart_wave", "pulse_wave", {{"pulse", "pulse.pulse"}}}});
    report.inputs.insert(
        {{"heart", "heart.rate"}, {"heart_wave", "heart_wave.wave"}, {"pulse", "beats.detail"}});
  }
  stages.push_back(report);
  return stages;
}

// From a stage "zone" that gives echoes by distance, to chest motion.
Stages ranging_stages() {
  return {
      {"machines", "machine_canceller", {{"echoes", "zone.echoes"}}},
      {"activity", "range_activity", {{"echoes", "machines.echoes"}}},
      {"walks", "walk_tracker", {{"activity", "activity.activity"}}},
      {"occupancy", "occupancy", {{"activity", "activity.activity"}, {"walks", "walks.walks"}}},
      {"chest", "chest_echo", {{"echoes", "machines.echoes"}, {"subject", "occupancy.subject"}}}};
}

GraphSpec uwb() {
  const Stages front{{"repair", "frame_repair", {{"frames", "source.frames"}}},
                     {"clock", "even_clock", {{"frames", "repair.frames"}}},
                     {"baseband", "uwb_baseband", {{"frames", "clock.frames"}}},
                     {"phase", "phase_reference", {{"echoes", "baseband.echoes"}}},
                     {"zone", "range_zone", {{"echoes", "phase.echoes"}}}};
  GraphSpec graph = joined(SensorKind::uwb, {front, ranging_stages(), chest_stages(true)});
  // One machine may run hundreds of these.
  for (const char* name : {"machines.compact", "occupancy.compact", "chest.compact"})
    graph.set_parameter(name, true);
  graph.set_parameter("chest.axes_last_s", 8.0);
  graph.set_parameter("pulse.repeats", true);
  graph.set_parameter("breath.plain_confidence", 0.7);
  graph.set_parameter("breath.plain_lasts_s", 4.0);
  return graph;
}

GraphSpec sonar() {
  const Stages front{
      {"echoes", "sonar_echoes", {{"frames", "source.frames"}}},
      {"air", "air_reference", {{"echoes", "echoes.echoes"}}},
      {"zone", "range_zone", {{"echoes", "air.echoes"}}, {{"near_m", 0.2}, {"far_m", 1.5}}}};
  GraphSpec graph = joined(SensorKind::sonar, {front, ranging_stages(), chest_stages(false)});
  // Sound turns faster than radar for the same motion, and clothes return far less than walls do.
  graph.set_parameter("activity.fastest_chest", 30.0);
  graph.set_parameter("activity.rough_s", 1.0);
  graph.set_parameter("activity.body_share", 0.01);
  graph.set_parameter("chest.least_breath", 0.001);
  // So a heartbeat can sway 6 % of a chest's echo, which may be the strongest echo around.
  graph.set_parameter("machines.heartbeat_share", 0.06);
  graph.set_parameter("activity.heartbeat_share", 6.0);
  // No speaker plays just the chirp that the filter expects, which smears each echo over range.
  graph.set_parameter("activity.sidelobe_share", 0.015);
  return graph;
}

GraphSpec doppler() {
  const Stages front{
      {"clock",
       "even_clock",
       {{"frames", "source.frames"}},
       {{"min_rate_hz", 20.0}, {"max_rate_hz", 500.0}}},
      {"repair", "spike_repair", {{"frames", "clock.frames"}}},
      {"activity", "doppler_activity", {{"frames", "repair.frames"}}},
      {"occupancy", "occupancy", {{"activity", "activity.activity"}, {"walks", "activity.walks"}}},
      {"slow_clock", "even_clock", {{"frames", "repair.frames"}}, {{"max_rate_hz", 50.0}}},
      {"echoes", "doppler_echo", {{"frames", "slow_clock.frames"}}},
      {"chest",
       "chest_echo",
       {{"echoes", "echoes.echoes"}, {"subject", "occupancy.subject"}},
       {{"least_breath", 0.0}, {"imbalanced", true}}}};
  return joined(SensorKind::doppler, {front, chest_stages(true)});
}

GraphSpec chest() {
  const Stages front{
      {"clock", "even_clock", {{"frames", "source.frames"}}, {{"max_rate_hz", 100.0}}},
      {"activity", "trace_activity", {{"frames", "clock.frames"}}},
      {"occupancy", "occupancy", {{"activity", "activity.activity"}}},
      {"chest", "chest_trace", {{"frames", "clock.frames"}, {"subject", "occupancy.subject"}}}};
  return joined(SensorKind::chest, {front, chest_stages(true)});
}

GraphSpec camera() {
  return {
      "camera",
      SensorKind::camera,
      {{"clock",
        "even_clock",
        {{"frames", "source.frames"}},
        {{"min_rate_hz", 9.0}, {"max_rate_hz", 40.0}}},
       {"skin", "skin_pulse", {{"frames", "clock.frames"}}},
       {"harmonics", "skin_evidence", {{"pulse", "skin.pulse"}}},
       {"heart",
        "rate_tracker",
        {{"evidence", "harmonics.evidence"}},
        // Most of a camera's doubt is of a few beats either way, at rates that change quickly.
        {{"wander", 0.02}, {"min_confidence", 0.4}}},
       {"average", "running_average", {{"estimate", "heart.rate"}}, {{"new_weight", 0.5}}},
       {"report", "report", {{"heart", "average.estimate"}, {"heart_wave", "harmonics.wave"}}}}};
}

GraphSpec ppg() {
  return {"ppg",
          SensorKind::ppg,
          {{"clock",
            "even_clock",
            {{"frames", "source.frames"}},
            {{"min_rate_hz", 12.0}, {"max_rate_hz", 64.0}, {"gathers", true}}},
           {"pleth", "pleth_window", {{"frames", "clock.frames"}}},
           {"jumps", "jump_watch", {{"frames", "source.frames"}}},
           {"beats", "beat_finder", {{"pleth", "pleth.pleth"}, {"jumps", "jumps.jumps"}}},
           {"harmonics", "pleth_evidence", {{"pleth", "pleth.pleth"}, {"beats", "beats.beats"}}},
           {"heart",
            "rate_tracker",
            {{"evidence", "harmonics.evidence"}},
            {{"wander", 0.02}, {"leap_chance", 1e-5}}},
           {"breath", "beat_breathing", {{"beats", "beats.beats"}}},
           {"detail", "beat_statistics", {{"pleth", "pleth.pleth"}, {"beats", "beats.beats"}}},
           {"report",
            "report",
            {{"heart", "heart.rate"},
             {"breath", "breath.rate"},
             {"heart_wave", "beats.wave"},
             {"pulse", "detail.detail"}}}}};
}

}  // namespace

const std::vector<GraphSpec>& builtin_graphs() {
  static const std::vector<GraphSpec> graphs = [] {
    std::vector<GraphSpec> all{uwb(), ppg(), sonar(), doppler(), camera(), chest()};
    std::ranges::move(paper_graphs(), std::back_inserter(all));
    return all;
  }();
  return graphs;
}

GraphSpec builtin_graph(std::string_view name) {
  const auto found = std::ranges::find(builtin_graphs(), name, &GraphSpec::name);
  if (found != builtin_graphs().end()) return *found;
  throw invalid_argument(unknown_name("graph", name, names_of(builtin_graphs(), &GraphSpec::name)));
}

}  // namespace vitals
