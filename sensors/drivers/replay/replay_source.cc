#include <filesystem>

#include "sensors/core/log.h"
#include "sensors/core/setting.h"
#include "sensors/core/source_type.h"
#include "sensors/formats/open_recording.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/schema/yaml_file.h"
#include "sensors/transport/playback/looped_reader.h"
#include "sensors/transport/playback/paced_source.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::replay_source {
namespace {

RecordingOptions options_of(const v1::ReplaySource& replay) {
  if (!v1::SensorKind_IsValid(replay.kind())) throw invalid_argument("unknown kind", "kind");
  return {
      .kind = if_set(replay.kind() != v1::SENSOR_KIND_UNSPECIFIED,
                     static_cast<SensorKind>(replay.kind() - 1)),
      .rate_hz = if_set(replay.has_rate_hz(), replay.rate_hz()),
      .layout = if_set(replay.layout() != v1::FRAME_LAYOUT_UNSPECIFIED,
                       replay.layout() == v1::FRAME_LAYOUT_RF ? x4::Layout::rf : x4::Layout::iq),
      .range_start_m = if_set(replay.has_range_start_m(), replay.range_start_m()),
      .carrier_hz = if_set(replay.has_carrier_hz(), replay.carrier_hz()),
      .column = replay.column(),
      .time_column = replay.time_column(),
      .decimal =
          if_set(replay.decimal() != v1::ReplaySource::DECIMAL_MARK_UNSPECIFIED,
                 replay.decimal() == v1::ReplaySource::DECIMAL_MARK_COMMA ? DecimalMark::comma
                                                                          : DecimalMark::point),
      .chirp = replay.chirp(),
      .from_flags = false};
}

double speed_of(const v1::ReplaySource& replay) {
  return replay.has_speed() ? checked_speed(replay.speed()) : 1;
}

std::unique_ptr<Recording> open(
    const v1::ReplaySource& replay, const WarningHandler& warn = [](auto&&) {}) {
  if (replay.path().empty()) throw invalid_argument("give the recording's file or folder", "path");
  std::error_code ignored;
  // Reading a pipe or a device could block the thread that other sensors share.
  if (is_other(std::filesystem::status(replay.path(), ignored))) {
    throw invalid_argument(about(replay.path(), "only a file or a folder can be replayed"), "path");
  }
  try {
    return open_recording(replay.path(), options_of(replay), warn);
  } catch (const Error& error) {
    throw Error(error.kind(), error.what(), error.field().empty() ? "path" : error.field());
  }
}

SourceTraits check(const v1::SensorConfig& sensor) {
  return within_field("replay", [&] {
    speed_of(sensor.replay());
    return SourceTraits{open(sensor.replay())->kind(), Provenance::replay};
  });
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  check(sensor);
  return make_paced_source(
      executor, speed_of(sensor.replay()), [id = sensor.id(), replay = sensor.replay()] {
        auto recording = open(replay, [id](const std::string& text) { warn_of_sensor(id, text); });
        Playback playback{.info = {"Replay: " + recording->description(), Provenance::replay}};
        playback.frames = std::move(recording);
        if (replay.loop()) {
          playback.frames = std::make_unique<LoopedReader>(std::move(playback.frames),
                                                           [replay] { return open(replay); });
        }
        return playback;
      });
}

const bool registered = register_source({"replay", check, make});

}  // namespace
}  // namespace vitals::replay_source
