#include "clients/ctl/analyze/bed_replay.h"

#include <algorithm>
#include <filesystem>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals::analyze {
namespace {

// Frame time is the only time that there is.
Moment moment_at(FrameTime time) { return Moment() + time; }

std::string sensor_id_of(const std::optional<RecordedBed>& bed, const std::filesystem::path& path) {
  return bed ? bed->sensor_id : path.filename().string();
}

BedSnapshot start_of(const Recording& main) {
  const std::optional<RecordedBed> bed = main.bed();
  return bed ? bed->snapshot : BedSnapshot{.rules = default_alert_rules()};
}

AddedSensor open_added(const SensorFile& file, const Recording& main, const WarningHandler& warn) {
  try {
    return {file, main, warn};
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::invalid_argument) throw;
    throw invalid_argument(
        fmt::format("{} (options for a file of --with go inside --with-options; a table of values "
                    "needs none, but a column such as spo2_percent)",
                    error.what()));
  }
}

// What a bed does not fuse comes from the first sensor that has it.
void add_details(const Reading& sensor, Reading& bed) {
  const auto fill = [](auto& wanted, const auto& given) {
    if (wanted == std::remove_cvref_t<decltype(wanted)>{}) wanted = given;
  };
  fill(bed.distance_m, sensor.distance_m);
  fill(bed.presence, sensor.presence);
  fill(bed.pulse, sensor.pulse);
  fill(bed.breath_wave, sensor.breath_wave);
  fill(bed.heart_wave, sensor.heart_wave);
}

}  // namespace

BedReplay::BedReplay(const Playback& main, const std::string& main_path,
                     const std::vector<SensorFile>& added, const WarningHandler& warn)
    : main_id_(sensor_id_of(main.recording().bed(), main_path)),
      bed_(start_of(main.recording()), ids_, moment_at({})) {
  BedSettings settings{.sensors = {{main_id_, {main.kind(), Provenance::replay}}},
                       .rules = *bed_.rules()};
  for (const SensorFile& file : added) {
    AddedSensor sensor = open_added(file, main.recording(), warn);
    std::string id = sensor_id_of(sensor.bed(), file.path);
    if (main.recording().bed() && sensor.bed() && !bed_.state().sensors.contains(id)) {
      warn(about(file.path, "it is evidence from another bed than the main recording's"));
    }
    while (settings.sensors.contains(id)) id += '+';
    settings.sensors[id] = {sensor.kind(), Provenance::replay};
    added_.emplace(id, std::move(sensor));
  }
  for (const auto& [id, sensor] : bed_.state().sensors) {
    if (settings.sensors.contains(id)) continue;
    warn(about(main_path, fmt::format("its bed also had the sensor '{}', which may have raised the "
                                      "alert; add that sensor's evidence with --with",
                                      printable(id))));
  }
  for (const Alert& alert : bed_.state().open_alerts()) ids_.last = std::max(ids_.last, alert.id);
  bed_.watch(settings, moment_at({}));
}

Row BedReplay::advance(const Reading& main) {
  // Within one instant the bed's lead sensor, which is the first by id, moves its clock first.
  std::multimap<std::pair<FrameTime, std::string>, Reading> due;
  if (main != Reading::offline(main.time)) due.emplace(std::pair(main.time, main_id_), main);
  for (auto& [id, sensor] : added_) {
    while (auto reading = sensor.take_until(main.time)) {
      due.emplace(std::pair(reading->time, id), *reading);
    }
  }
  latest_.clear();
  for (auto& [key, reading] : due) {
    bed_.on_reading(key.second, reading, moment_at(key.first), moment_at(key.first));
    latest_[key.second] = std::move(reading);
  }
  bed_.tick(moment_at(main.time));

  Row row{.reading = combined(main.time), .active_alerts = bed_.state().open_alerts()};
  std::erase_if(row.active_alerts,
                [](const Alert& open) { return open.state != AlertState::active; });
  std::ranges::sort(row.active_alerts, [](const Alert& one, const Alert& other) {
    return std::tie(other.priority, one.id) < std::tie(one.priority, other.id);
  });
  for (BedEvent& event : bed_.take_events()) {
    if (auto* change = std::get_if<AlertEvent>(&event))
      row.alert_events.push_back(std::move(*change));
  }
  return row;
}

void BedReplay::finish() const {
  for (const auto& [id, sensor] : added_) sensor.finish();
}

bool BedReplay::has(SensorKind kind) const {
  return std::ranges::any_of(bed_.state().sensors,
                             [&](const auto& sensor) { return sensor.second.known.kind == kind; });
}

std::string BedReplay::description() const {
  std::string text;
  for (const auto& [id, sensor] : added_) {
    text += fmt::format("\nWith {}", about(sensor.path(), sensor.description()));
  }
  return text;
}

Reading BedReplay::combined(FrameTime time) const {
  Reading reading{.time = time};
  if (latest_.contains(main_id_)) add_details(latest_.at(main_id_), reading);
  for (const auto& [id, sensor] : latest_) add_details(sensor, reading);
  const BedView view = bed_.view();
  const auto unsourced = [](const Vital& vital) { return vital; };
  for (const VitalDefinition& row : vital_table) row.in(reading) = unsourced(view.vitals[row]);
  reading.motion_level = unsourced(view.motion_level);
  reading.presence.occupancy = view.occupancy;
  reading.breathing = {.apnea = view.breathing.apnea, .pause_s = view.breathing.pause_s};
  return reading;
}

}  // namespace vitals::analyze
