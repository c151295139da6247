#include "sensors/sim/program/commands.h"

#include <iostream>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/core/setting.h"
#include "sensors/formats/open_recording.h"
#include "sensors/formats/table/cells.h"
#include "sensors/sim/emulators/stream/stream_emulator.h"
#include "sensors/sim/emulators/x4m03/emulator.h"
#include "sensors/sim/program/console.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/transport/playback/looped_reader.h"

namespace vitals::sim {
namespace {

using Executor = boost::asio::any_io_executor;

SceneRequest::Event parse_event(const std::string& text) {
  table::Cells parts;
  table::split(text, ':', parts);
  const auto seconds = [&](size_t index) {
    const auto number = index < parts.size() && parts.size() <= 3
                            ? table::parse_number(parts[index], DecimalMark::point)
                            : std::nullopt;
    if (number) return *number;
    throw invalid_argument(fmt::format(
        "--event is '{}', but must be TYPE:START[:DURATION] in seconds, such as apnea:40:30",
        printable(text)));
  };
  return {std::string(parts[0]), seconds(1),
          parts.size() > 2 ? std::optional(seconds(2)) : std::nullopt};
}

Script script_of(const Request& request, SensorKind kind) {
  SceneRequest scene = request.scene;
  if (!scene.distance_m) scene.distance_m = usual_distance_m(kind);
  for (const std::string& text : request.events) scene.events.push_back(parse_event(text));
  return make_script(scene);
}

std::unique_ptr<Feed> feed_of(const Request& request) {
  if (request.recording.empty()) return scene_feed(script_of(request, SensorKind::uwb));
  const auto open = [request](const WarningHandler& warn) {
    return open_recording(request.recording, request.recording_options, warn);
  };
  auto frames = open([](const std::string& text) { std::cerr << "warning: " << text << '\n'; });
  if (!request.loops) return recording_feed(std::move(frames));
  return recording_feed(std::make_unique<LoopedReader>(
      std::move(frames), [open] { return open([](const std::string&) {}); }));
}

double rate_of(const Request& request) { return in_range(request.rate_hz, 10, 2000, "rate_hz"); }

void run_stream(std::string name, const Request& request, StreamDevice device, uint32_t baud) {
  Console{std::move(name), stream_faults, request.faults}.run(
      [&](const Executor& executor, const Console::Log&) {
        Plug plug =
            device.is_on_bus ? iio_plug(request.link) : serial_plug(executor, request.link, baud);
        return std::make_unique<StreamEmulator>(executor, std::move(device), std::move(plug));
      });
}

}  // namespace

void run_x4m03(const Request& request) {
  Console{"X4M03", all_faults, request.faults}.run([&](const Executor& executor,
                                                       const Console::Log& log) {
    return std::make_unique<X4m03Emulator>(
        executor, feed_of(request),
        X4m03Emulator::Options{request.link, checked_speed(request.speed), request.is_uart, log});
  });
}

void run_ppg_board(const Request& request) {
  run_stream(
      "PPG board", request,
      StreamDevice::ppg_board(script_of(request, SensorKind::ppg), request.shape, rate_of(request)),
      request.baud);
}

void run_oximeter(const Request& request) {
  using oximeter::ModelInfo;
  using oximeter::models;
  const auto* info = std::ranges::find(models, request.oximeter, &ModelInfo::key);
  if (info == models.end()) {
    throw invalid_argument(
        unknown_name("model", printable(request.oximeter), names_of(models, &ModelInfo::key)));
  }
  const auto model = static_cast<oximeter::Model>(info - models.begin());
  run_stream("Oximeter", request,
             StreamDevice::finger_oximeter(script_of(request, SensorKind::ppg), model),
             info->line.baud);
}

void run_max30102(const Request& request) {
  run_stream("MAX30102", request,
             StreamDevice::max30102(script_of(request, SensorKind::ppg), rate_of(request)), 0);
}

void run_doppler_board(const Request& request) {
  DopplerSettings settings = request.doppler;
  settings.rate_hz = rate_of(request);
  checked_carrier(settings.carrier_hz);
  in_range(settings.snr_db, -20, 120, "snr_db");
  in_range(settings.phase_noise_rad_per_m, 0, 1, "phase_noise");
  run_stream("Doppler radar", request,
             StreamDevice::doppler_board(script_of(request, SensorKind::doppler), settings),
             request.baud);
}

}  // namespace vitals::sim
