#pragma once

#include <string>
#include <vector>

#include "clients/ctl/remote/output.h"
#include "pipeline/core/vital_table.h"
#include "vitals/v1/alert.pb.h"
#include "vitals/v1/bed_service.pb.h"
#include "vitals/v1/sensor_service.pb.h"
#include "vitals/v1/vitals_service.pb.h"

// The daemon's messages as tables for people.
namespace vitals::remote {

// An update that is too old keeps its row, and loses its values.
template <class Vitals>
struct Aged {
  Vitals vitals{};
  bool stale = false;
};

// The value, or why there is none.
Cell value_cell(const v1::Vital& vital, const VitalDefinition& definition);

// A row for each update. `beds` tell what no update does.
Table bed_table(const std::vector<Aged<v1::BedVitals>>& updates, const std::vector<v1::Bed>& beds);
// That which came with the bed itself.
Aged<v1::BedVitals> update_of(const v1::Bed& bed);
// What each sensor sees, with the score and the threshold that an installer tunes by.
Table sight_table(const std::vector<Aged<v1::SensorVitals>>& sensors);
Table sensor_table(const std::vector<v1::Sensor>& sensors);
Table alert_table(const std::vector<v1::Alert>& alerts);
Row event_row(const v1::AlertEvent& event);

// Most urgent first, and then newest first.
void sort_by_urgency(std::vector<v1::Alert>& alerts);

std::string trend_csv_header();
std::string trend_csv_row(const v1::TrendPoint& point);

}  // namespace vitals::remote
