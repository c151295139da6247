#pragma once

#include <deque>
#include <map>
#include <string>

#include "clients/ctl/analyze/row.h"
#include "clients/ctl/analyze/trace.h"
#include "pipeline/core/vital_table.h"

namespace vitals::analyze {

class Chart;

// A picture of a recording's readings, gathered in bounded memory.
class Plot {
 public:
  Plot(std::string title, std::string subtitle, bool shows_alerts = false);

  void add(const Row& row);
  std::string svg() const;

 private:
  static constexpr double wave_slice_s = 0.02;

  struct VitalTrace {
    Trace values{1};
    Trace statuses{1};
  };

  void draw_alerts(Chart& chart) const;
  void draw_vitals(Chart& chart) const;
  void draw_close_up(Chart& chart) const;

  std::string title_;
  std::string subtitle_;
  bool shows_alerts_;
  double end_s_ = 1;
  Trace bed_{1};
  std::map<std::string, Trace> alerts_;  // by title: the priority while it is active
  ByVital<VitalTrace> vitals_;
  Trace distance_{1};
  Trace motion_{1};
  Trace breath_wave_{wave_slice_s};
  Trace heart_wave_{wave_slice_s};
  std::deque<Reading> recent_;
  std::deque<Reading> clearest_;
  double clearest_score_ = 0;
};

}  // namespace vitals::analyze
