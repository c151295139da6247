#pragma once

#include <deque>
#include <string>

#include "clients/ctl/analyze/trace.h"
#include "pipeline/core/reading.h"

namespace vitals::analyze {

class Chart;

// A picture of a recording's readings, gathered in bounded memory.
class Plot {
 public:
  Plot(std::string title, std::string subtitle);

  void add(const Reading& reading);
  std::string svg() const;

 private:
  static constexpr double wave_slice_s = 0.02;

  struct VitalTrace {
    Trace values{1};
    Trace statuses{1};
  };

  void draw_close_up(Chart& chart) const;

  std::string title_;
  std::string subtitle_;
  double end_s_ = 1;
  Trace bed_{1};
  VitalTrace heart_;
  VitalTrace breathing_;
  Trace distance_{1};
  Trace motion_{1};
  Trace breath_wave_{wave_slice_s};
  Trace heart_wave_{wave_slice_s};
  std::deque<Reading> recent_;
  std::deque<Reading> clearest_;
  double clearest_score_ = 0;
};

}  // namespace vitals::analyze
