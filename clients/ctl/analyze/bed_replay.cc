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

std::string sensor_id_of(const RecordedBed* bed, const std::filesystem::path& path) {
  return bed != nullptr ? bed->sensor_id : path.filename().string();
}

// Anonymised records have dates centuries ahead, which are no more use than none.
WallTime wall_start_of(const Recording& recording) {
  constexpr long double year_2099_s = 4.07e9;
  const StartTime start = recording.start_time().value_or(StartTime{});
  if (!start.has_date() || start.time_s < 0 || start.time_s > year_2099_s) return {};
  return WallTime(std::chrono::seconds(static_cast<int64_t>(start.time_s)));
}

// One of the two may have joined the bed only after the other's file began.
bool are_of_one_bed(const RecordedBed& one, const RecordedBed& other) {
  return one.snapshot.state.sensors.contains(other.sensor_id) ||
         other.snapshot.state.sensors.contains(one.sensor_id);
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

BedReplay::BedReplay(const Playback& main, std::string main_path,
                     const std::vector<SensorFile>& added, Profile profile, WarningHandler warn)
    : main_(main),
      main_path_(std::move(main_path)),
      profile_(profile),
      warn_(std::move(warn)),
      recorded_(main.recording().bed()),
      main_id_(sensor_id_of(recorded_.get(), main_path_)) {
  if (auto values = main.recording().saturation()) {
    join(main_id_, {std::move(values), main_path_, {}, warn_});
  }
  for (const SensorFile& file : added) add(file);
  resume_from(recorded_ ? recorded_->snapshot
                        : BedSnapshot{{.clock = {.wall = wall_start_of(main.recording())}},
                                      default_alert_rules(profile)});
  if (recorded_ && profile != Profile::adult) {
    warn_(about(main_path_, "it is evidence, so its own limits hold and not those of --profile"));
  }
}

void BedReplay::add(SensorFile file) {
  file.graph.profile = profile_;
  AddedSensor sensor = open_added(file, main_.recording(), warn_);
  const std::shared_ptr<const RecordedBed> its_bed = sensor.bed();
  std::string id = sensor_id_of(its_bed.get(), file.path);
  if (recorded_ && its_bed) {
    if (are_of_one_bed(*recorded_, *its_bed)) {
      same_bed_.insert(id);
    } else {
      warn_(about(file.path, "it is evidence from another bed than the main recording's"));
    }
  }
  if (auto saturation = sensor.saturation()) join(id + '+', std::move(*saturation));
  join(std::move(id), std::move(sensor));
}

void BedReplay::join(std::string id, AddedSensor sensor) {
  while (id == main_id_ || added_.contains(id)) id += '+';
  added_.emplace(id, std::move(sensor));
}

void BedReplay::resume_from(BedSnapshot snapshot) {
  BedSettings settings{.sensors = {{main_id_, {main_.kind(), Provenance::replay}}},
                       .usual = {snapshot.rules}};
  // Some limits go by the time of day.
  start_ = {.wall = snapshot.state.clock.wall - now_,
            .utc_offset = snapshot.state.clock.utc_offset};
  for (const auto& [id, sensor] : added_) {
    if (same_bed_.contains(id) && !snapshot.state.sensors.contains(id)) continue;
    settings.sensors[id] = {sensor.kind(), Provenance::replay};
  }
  for (auto& [id, sensor] : snapshot.state.sensors) {
    sensor.latest.time = now_;  // it was on the sensor's own clock
    if (settings.sensors.contains(id) || !missing_.insert(id).second) continue;
    warn_(about(main_path_,
                fmt::format("its bed also had the sensor '{}', which may have raised the alert; "
                            "add that sensor's evidence with --with",
                            printable(id))));
  }
  for (const Alert& alert : snapshot.state.open_alerts()) ids_.last = std::max(ids_.last, alert.id);
  bed_ = Bed(std::move(snapshot), ids_, moment_at(now_));
  bed_.watch(settings, moment_at(now_));
}

Row BedReplay::advance(const Reading& main) {
  if (recorded_ != main_.recording().bed()) {
    recorded_ = main_.recording().bed();
    resume_from(recorded_->snapshot);
  }
  now_ = main.time;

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
    if (!bed_.state().sensors.contains(key.second)) continue;
    bed_.on_reading(key.second, reading, moment_at(key.first), moment_at(key.first));
    latest_[key.second] = std::move(reading);
  }
  bed_.tick(moment_at(main.time));

  Row row{.reading = combined(main.time), .events = bed_.take_events()};
  for (const auto& [subject, track] : bed_.state().alerts) {
    // With nobody to acknowledge, the priority of what is long over would otherwise stay for good.
    if (track.is_active()) row.active_alerts.emplace_back(*track.alert).priority = track.level;
  }
  std::ranges::sort(row.active_alerts, [](const Alert& one, const Alert& other) {
    return std::tie(other.priority, one.id) < std::tie(one.priority, other.id);
  });
  return row;
}

void BedReplay::finish() const {
  for (const auto& [id, sensor] : added_) sensor.finish();
}

BedEvents BedReplay::last_events() {
  bed_.end_episodes();
  return bed_.take_events();
}

bool BedReplay::has(SensorKind kind) const {
  return main_.kind() == kind || std::ranges::any_of(added_, [&](const auto& added) {
           return added.second.kind() == kind;
         });
}

std::string BedReplay::description() const {
  std::string text =
      recorded_
          ? "\nThe bed starts from the state and the settings in this evidence"
          : fmt::format(
                "\nThe bed starts knowing nobody, with the default settings of the {} profile",
                to_string(profile_));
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
  reading.presence.phase = view.phase;
  reading.presence.others_in_view = view.others_in_view;
  reading.breathing = {.apnea = view.breathing.apnea,
                       .pause_s = view.breathing.pause_s,
                       .is_masked = view.is_masked,
                       .is_paradoxical = view.is_paradoxical};
  reading.pulse.is_irregular = view.is_pulse_irregular;
  return reading;
}

}  // namespace vitals::analyze
