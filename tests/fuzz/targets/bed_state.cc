#include <google/protobuf/stubs/logging.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/beds/bed.h"
#include "sensors/formats/schema/bed_state_schema.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::bed_state_target {
namespace {

using std::chrono::seconds;

// Every sensor of the bed sees someone who has stopped breathing.
void play_apnea(Bed& bed, int duration_s) {
  for (int second = 1; second <= duration_s; ++second) {
    Reading reading{.time = seconds(second), .heart_rate_bpm = Vital::measured(140, 1)};
    reading.presence.occupancy = Occupancy::occupied;
    reading.breathing = {.apnea = true, .pause_s = 10.0 + second};
    const Moment now = Moment() + seconds(second);
    for (const auto& [id, sensor] : bed.state().sensors) bed.on_reading(id, reading, now, now);
    bed.tick(now);
  }
}

bool parse(ByteView input) {
  const google::protobuf::LogSilencer quiet;  // it logs each string that is not UTF-8
  v1::BedSnapshot message;
  if (!message.ParseFromArray(input.data(), static_cast<int>(input.size()))) return false;
  const BedSnapshot snapshot = from_message(message);
  require(from_message(to_message(snapshot)).rules == snapshot.rules, "its rules survive storing");
  if (snapshot.state.sensors.empty()) return false;

  AlertIds ids;
  Bed bed(snapshot, ids, Moment());
  play_apnea(bed, 3);
  require(bed.view().occupancy == Occupancy::occupied, "no stored state hides a person");
  return true;
}

Texts seeds() {
  Texts all;
  for (const int duration_s : {0, 5, 30}) {
    AlertIds ids;
    Bed bed(BedState(), ids, Moment());
    bed.watch({.sensors = {{"radar", {SensorKind::uwb}}, {"finger", {SensorKind::ppg}}},
               .usual = {default_alert_rules()}},
              Moment());
    play_apnea(bed, duration_s);
    all.push_back(to_message(BedSnapshot{bed.state(), *bed.rules()}).SerializeAsString());
  }
  return all;
}

Texts words() { return with_awkward_values({"radar", "spo2"}); }

const bool registered = register_target("bed_state", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::bed_state_target
