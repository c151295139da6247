#include "tests/bench/ward/bed_watch.h"

#include "pipeline/beds/alert_table.h"
#include "pipeline/beds/bed.h"
#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "pipeline/graph/profile_bands.h"

namespace vitals {
namespace {

BedSecond shown_by(const Bed& bed, FrameTime time) {
  const BedView view = bed.view();
  Reading fused;
  for (const VitalDefinition& row : vital_table) row.in(fused).value = view.vitals[row].value;
  BedSecond second{to_seconds(time), view.occupancy, fused.heart_rate_bpm.value,
                   fused.respiration_rate_bpm.value, view.phase};
  for (const auto& [subject, track] : bed.state().alerts) {
    if (track.is_active())
      second.alerts[subject.type] = {definition_of(subject).category, track.level};
  }
  return second;
}

}  // namespace

std::vector<BedSecond> watch_bed(const Trial& trial) {
  GraphSpec spec = builtin_graph(to_string(trial.kind));
  if (const auto zone = trial.zone()) spec.set_zone(*zone);
  Graph graph(with_bands(spec, Profile::adult));
  const std::string sensor_id = "sensor";
  AlertIds ids;
  Bed bed(BedState{}, ids, Moment());
  bed.watch({{{sensor_id, {trial.kind, Provenance::simulation}}}, {default_alert_rules()}},
            Moment());

  std::vector<BedSecond> seconds;
  const Graph::ReadingHandler on_reading = [&](const Reading& reading) {
    const Moment now = Moment() + reading.time;
    bed.on_reading(sensor_id, reading, now, now);
    bed.tick(now);
    bed.take_events();
    seconds.push_back(shown_by(bed, reading.time));
  };
  trial.for_each_frame([&](const Frame& frame) { graph.push(frame, on_reading); });
  return seconds;
}

}  // namespace vitals
