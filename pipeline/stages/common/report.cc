#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

class Report final : public Stage {
  Output<Reading> readings_{this, "readings", "One a second."};

  void tick(FrameTime now) override { readings_.send({.time = now}); }
};

const Registration<Report> registration{"report", "Gathers a graph's results into its reading."};

}  // namespace
}  // namespace vitals
