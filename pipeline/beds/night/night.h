#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/beds/night/night_record.h"

// A night summed up. proto/vitals/v1/report.proto says what each figure means.
namespace vitals {

// Less is the time of an admission or a discharge, or somebody making the bed.
inline constexpr std::chrono::minutes least_use_of_bed{15};

struct NightFigures {
  struct Spread {
    double median = 0;
    double low = 0;
    double high = 0;
    Span measured{};
  };
  struct Oxygen {
    double lowest_percent = 0;
    Span low{};
    int desaturations = 0;
    Span measured{};
  };

  Span in_bed{};
  Span out_of_bed{};
  Span unwatched{};
  Span breathing_unwatched{};
  std::optional<Span> asleep{};
  Span standby{};
  int exits = 0;
  int turns = 0;
  Span restless{};
  Span periodic_breathing{};
  int apneas = 0;
  int hypopneas = 0;
  std::optional<double> events_per_hour{};
  std::string why_no_index{};
  std::optional<Span> longest_apnea{};
  ByVital<std::optional<Spread>> vitals{};
  std::optional<Oxygen> oxygen{};
};

struct Night {
  struct Entry {
    Episode episode{};  // cut to the night
    bool is_counted = false;
  };

  NightFigures figures{};
  std::vector<Entry> entries{};
  Provenance provenance{};
};

Night sum_up(const NightRecord& record);

}  // namespace vitals
