#include "pipeline/graph/paper_graphs.h"

namespace vitals {
namespace {

GraphSpec uwb_paper(std::string name, std::string heart_stage) {
  return {std::move(name),
          SensorKind::uwb,
          {{"zone", "swing_locator", {{"frames", "source.frames"}}},
           {"breath", "sinusoid_fit", {{"signal", "zone.signal"}}},
           {"band", "harmonic_filter", {{"signal", "zone.signal"}, {"breath", "breath.rate"}}},
           {"heart", std::move(heart_stage), {{"signal", "band.signal"}}},
           {"average", "running_average", {{"estimate", "heart.rate"}}},
           {"report",
            "report",
            {{"heart", "average.estimate"},
             {"breath", "breath.rate"},
             {"subject", "zone.subject"},
             {"breathing", "zone.breathing"}}}}};
}

using Stages = std::vector<StageSpec>;

// The stages "clock" and "mix", which make one evenly sampled signal, and then `rest`.
GraphSpec on_one_signal(std::string name, SensorKind kind, std::vector<double> weights,
                        const Stages& rest) {
  GraphSpec graph{
      std::move(name),
      kind,
      {{"clock", "even_clock", {{"frames", "source.frames"}}, {{"max_rate_hz", 130.0}}},
       {"mix", "channel_mix", {{"frames", "clock.frames"}}, {{"weights", std::move(weights)}}}}};
  graph.stages.insert(graph.stages.end(), rest.begin(), rest.end());
  return graph;
}

StageSpec in_band(StageSpec stage, double low_hz, double high_hz) {
  stage.parameters["low_hz"] = low_hz;
  stage.parameters["high_hz"] = high_hz;
  return stage;
}

StageSpec heart_report() { return {"report", "report", {{"heart", "heart.rate"}}}; }

StageSpec full_report() {
  return {"report", "report", {{"heart", "heart.rate"}, {"breath", "breath.rate"}}};
}

GraphSpec ppg_paper() {
  return on_one_signal("ppg-paper", SensorKind::ppg, {1},
                       {{"band", "butterworth_band", {{"signal", "mix.signal"}}},
                        {"lms", "lms_canceller", {{"signal", "band.signal"}}},
                        {"heart", "threshold_beats", {{"signal", "lms.signal"}}},
                        heart_report()});
}

GraphSpec ppg_paper_average() {
  return on_one_signal("ppg-paper-average", SensorKind::ppg, {1},
                       {{"heart", "threshold_beats", {{"signal", "mix.signal"}}}, heart_report()});
}

GraphSpec sonar_paper() {
  return {"sonar-paper",
          SensorKind::sonar,
          {{"profile", "fmcw_profile", {{"frames", "source.frames"}}},
           {"zone", "breathing_range", {{"profiles", "profile.profiles"}}, {{"near_m", 0.15}}},
           in_band({"breath", "fft_peak", {{"signal", "zone.signal"}}}, 0.1, 0.8),
           {"report", "report", {{"breath", "breath.rate"}, {"subject", "zone.subject"}}}}};
}

GraphSpec doppler_paper() {
  Stages stages;
  const auto add_branch = [&](const std::string& name, double low_hz, double high_hz) {
    stages.push_back(
        in_band({name + "_band", "butterworth_band", {{"signal", "mix.signal"}}, {{"order", 6.0}}},
                low_hz, high_hz));
    stages.push_back({name + "_window", "sample_window", {{"signal", name + "_band.signal"}}});
    stages.push_back(
        in_band({name, "fft_peak", {{"signal", name + "_window.signal"}}}, low_hz, high_hz));
  };
  add_branch("breath", 0.2, 0.7);
  add_branch("heart", 0.9, 3);
  stages.push_back(full_report());
  return on_one_signal("doppler-paper", SensorKind::doppler, {1}, stages);
}

GraphSpec on_cg(std::string name, Stages stages) {
  stages.insert(stages.begin(), {"window", "sample_window", {{"signal", "mix.signal"}}});
  stages.push_back(full_report());
  return on_one_signal(std::move(name), SensorKind::camera, {-0.25, 0.5, -0.25}, stages);
}

GraphSpec camera_paper() {
  return on_cg(
      "camera-paper",
      {{"heart_band", "fft_band", {{"signal", "window.signal"}}},
       {"heart", "peak_distance", {{"signal", "heart_band.signal"}}, {{"threshold", 0.0}}},
       in_band({"breath_band", "fft_band", {{"signal", "window.signal"}}}, 0.13, 0.33),
       {"breath", "peak_distance", {{"signal", "breath_band.signal"}}, {{"threshold", 0.0}}}});
}

// The paper's edges are lines of a 15 s window, rounded. These take those lines in.
GraphSpec camera_paper_fft() {
  return on_cg("camera-paper-fft",
               {in_band({"heart", "fft_peak", {{"signal", "window.signal"}}, {{"step_hz", 0.0}}},
                        0.66, 3.34),
                in_band({"breath",
                         "fft_peak",
                         {{"signal", "window.signal"}, {"pulse", "heart.rate"}},
                         {{"step_hz", 0.0}}},
                        0.13, 0.34)});
}

}  // namespace

std::vector<GraphSpec> paper_graphs() {
  return {uwb_paper("uwb-paper", "lomb_scargle"),
          uwb_paper("uwb-paper-peaks", "peak_distance"),
          ppg_paper(),
          ppg_paper_average(),
          sonar_paper(),
          doppler_paper(),
          camera_paper(),
          camera_paper_fft()};
}

}  // namespace vitals
