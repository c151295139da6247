#include "tests/bench/ward/recording_set.h"

#include <memory>
#include <utility>

#include <fmt/format.h>
#include <sndfile.h>

#include "pipeline/core/error.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/sonar_scene.h"
#include "sensors/sim/ward/ward_truth.h"
#include "tests/sensors/novelda_writer.h"

namespace vitals {
namespace {

using std::filesystem::path;

Error unwritable(const path& file) {
  return {Error::Kind::unavailable, fmt::format("cannot write {}", file.string())};
}

void write_whole(const path& file, const std::string& content) {
  if (!(std::ofstream(file, std::ios::binary) << content << std::flush)) throw unwritable(file);
}

// Each of these returns the options that its file needs.
std::string write_uwb(const path& file, const Trial& trial) {
  std::vector<Frame> frames;
  trial.for_each_frame([&](const Frame& frame) { frames.push_back(frame); });
  write_whole(file, test::novelda_file(frames, test::NoveldaFile::baseband_iq));
  return fmt::format("--kind uwb --rate {:.6f}", frames.front().format->rate_hz);
}

std::string write_doppler(const path& file, const Trial& trial) {
  std::string text = "i,q\n";
  trial.for_each_frame(
      [&](const Frame& frame) { text += fmt::format("{}\n", fmt::join(frame.values, ",")); });
  write_whole(file, text);
  const sim::DopplerSettings settings;
  return fmt::format("--kind doppler --rate {} --carrier {:.0f}", settings.rate_hz,
                     settings.carrier_hz);
}

std::string write_sonar(const path& file, const Trial& trial) {
  SF_INFO info{.samplerate = static_cast<int>(sim::SonarSettings().rate_hz),
               .channels = 1,
               .format = SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
  const std::unique_ptr<SNDFILE, decltype(&sf_close)> sound(sf_open(file.c_str(), SFM_WRITE, &info),
                                                            sf_close);
  if (!sound) throw unwritable(file);
  trial.for_each_frame([&](const Frame& frame) {
    const sf_count_t count = std::ssize(frame.values);
    if (sf_write_float(sound.get(), frame.values.data(), count) != count) throw unwritable(file);
  });
  return "--kind sonar";
}

std::string events_table(const sim::ward::WardScript& script) {
  std::string text = "start_s,end_s,state\n";
  for (const sim::ward::Expected& expected : expectations_of(script)) {
    text += fmt::format("{:.1f},{:.1f},{}\n", expected.start_s, expected.end_s(),
                        to_string(expected.what));
  }
  return text;
}

std::string rates_table(const sim::ward::WardScript& script) {
  const auto cell = [](std::optional<double> rate) {
    return rate ? fmt::format("{:.2f}", *rate) : "";
  };
  std::string text = "t_start_s,t_end_s,heart_rate_bpm,respiration_rate_bpm\n";
  for (sim::Span window{0, 30}; window.end_s() <= script.duration_s; window.start_s += 5) {
    const sim::ward::TrueRates rates = true_rates(script, window);
    text += fmt::format("{:.0f},{:.0f},{},{}\n", window.start_s, window.end_s(),
                        cell(rates.heart_bpm), cell(rates.respiration_bpm));
  }
  return text;
}

}  // namespace

RecordingSetWriter::RecordingSetWriter(path folder) : folder_(std::move(folder)) {
  std::error_code shown_by_the_manifest;
  create_directories(folder_, shown_by_the_manifest);
  manifest_.open(folder_ / "manifest.csv");
  if (!(manifest_ << "id,file,args,notes\n")) throw unwritable(folder_ / "manifest.csv");
}

void RecordingSetWriter::add(const std::string& id, const Trial& trial) {
  auto [extension, write] = std::pair(".dat", &write_uwb);
  if (trial.kind == SensorKind::sonar)
    std::tie(extension, write) = std::pair(".flac", &write_sonar);
  if (trial.kind == SensorKind::doppler)
    std::tie(extension, write) = std::pair(".csv", &write_doppler);
  const std::string file = id + extension;
  std::string options = write(folder_ / file, trial);
  if (const auto zone = trial.zone())
    options += fmt::format(" --zone {}:{}", zone->near_m, zone->far_m);
  write_whole(folder_ / (id + ".events.csv"), events_table(trial.script));
  write_whole(folder_ / (id + ".truth.csv"), rates_table(trial.script));

  std::string notes = fmt::format("simulated, seed {}, {}", trial.script.seed, trial.description());
  for (const sim::ward::NamedEvent& event : trial.script.events) {
    notes += fmt::format("; {} {:.0f}-{:.0f} s", event.name, event.start_s, event.end_s());
  }
  if (!(manifest_ << fmt::format("{},{},{} --alerts,\"{}\"\n", id, file, options, notes)
                  << std::flush)) {
    throw unwritable(folder_ / "manifest.csv");
  }
}

}  // namespace vitals
