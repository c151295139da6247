#include "server/monitor/shedding_order.h"

#include <map>
#include <set>

namespace vitals {
namespace {

// Each member outranks those after it.
struct Need {
  bool is_real;
  bool bed_is_in_alarm;
  bool bed_may_be_occupied;
  bool sees_chest;

  auto operator<=>(const Need&) const = default;
};

}  // namespace

std::vector<std::string> sensors_by_need(const Monitor& monitor) {
  std::set<std::string> beds_in_alarm;
  for (const auto& [id, alert] : monitor.alerts().open()) {
    if (alert.category() == v1::ALERT_CATEGORY_PHYSIOLOGICAL) beds_in_alarm.insert(alert.bed_id());
  }
  std::multimap<Need, std::string> ranked;
  for (const auto& [id, watcher] : monitor.sensors()) {
    const v1::Sensor& sensor = watcher->resource();
    const BedMonitor& its_bed = monitor.beds().at(sensor.config().bed());
    const v1::BedVitals& bed = its_bed.resource().vitals();
    ranked.emplace(Need{sensor.provenance() == v1::PROVENANCE_DEVICE,
                        bed.breathing().apnea() || beds_in_alarm.contains(bed.bed_id()),
                        bed.last_known_occupancy() != v1::OCCUPANCY_VACANT,
                        sees_chest(its_bed.memory_of(id).kind)},
                   id);
  }
  std::vector<std::string> ids;
  for (const auto& [need, id] : ranked) ids.push_back(id);
  return ids;
}

}  // namespace vitals
