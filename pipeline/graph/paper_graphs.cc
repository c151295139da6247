#include "pipeline/graph/paper_graphs.h"

namespace vitals {
namespace {

GraphSpec uwb_paper(std::string name, std::string heart_stage) {
  return {std::move(name),
          SensorKind::uwb,
          {{"zone", "swing_locator", {{"frames", "source.frames"}}},
           {"breath", "sinusoid_fit", {{"signal", "zone.signal"}}},
           {"band", "harmonic_filter", {{"signal", "zone.signal"}, {"breath", "breath.rate"}}},
           {"heart", std::move(heart_stage), {{"signal", "band.signal"}}},
           {"average", "running_average", {{"estimate", "heart.rate"}}},
           {"report",
            "report",
            {{"heart", "average.estimate"},
             {"breath", "breath.rate"},
             {"subject", "zone.subject"},
             {"breathing", "zone.breathing"}}}}};
}

}  // namespace

std::vector<GraphSpec> paper_graphs() {
  return {uwb_paper("uwb-paper", "lomb_scargle"), uwb_paper("uwb-paper-peaks", "peak_distance")};
}

}  // namespace vitals
