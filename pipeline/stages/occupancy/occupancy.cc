#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/compact_setting.h"
#include "pipeline/stages/occupancy/bed_observer.h"

namespace vitals::occupancy_stage {
namespace {

constexpr double longest_blink_s = 2;

class OccupancyStage final : public Stage {
  Input<RangeActivity> activity_{this, "activity", "Sway and movement by distance."};
  Input<Walk> walks_{this, "walks", "Without them, only an operator can vacate the bed.",
                     Wiring::optional};
  Output<Subject> subject_{this, "subject", "One a second."};
  Parameter<> threshold_db_{
      this, {"threshold_db", "dB", 10.0, 3, 60, "Score that a breathing chest must reach."}};
  Parameter<> dwell_s_{
      this, {"dwell_s", "s", 8.0, 2, 120, "How long it must do so for the bed to be occupied."}};
  Parameter<> travel_m_{
      this, {"travel_m", "m", 0.6, 0.5, 3, "How far from the bed a walk must lead to be an exit."}};
  Parameter<> first_look_s_{this,
                            {"first_look_s", "s", 20.0, 15, 600,
                             "A room that is still for this long from the start is vacant."}};
  CompactSetting compact_{this};

  void process() override {
    for (const Walk& walk : walks_.fresh()) observer_.add(walk, settings());
    for (const RangeActivity& activity : activity_.fresh()) {
      observer_.add(activity, settings());
      unseen_s_ = 0;
    }
  }

  void tick(FrameTime now) override {
    Subject subject = observer_.subject(settings());
    subject.time = now;
    unseen_s_ += 1;
    subject.is_hidden = unseen_s_ > longest_blink_s;
    if (subject.is_hidden) subject.presence = {.threshold_db = threshold_db_()};
    subject_.send(std::move(subject));
  }

  void restart() override {
    observer_.resume();
    unseen_s_ = 0;
  }

  void recall(const Memory& memory) override { observer_.recall(memory); }

  ObserverSettings settings() const {
    return {threshold_db_(), dwell_s_(), travel_m_(), first_look_s_(), compact_.precision()};
  }

  BedObserver observer_;
  double unseen_s_ = 0;
};

const Registration<OccupancyStage> registration{
    "occupancy",
    "Follows the patient and whoever comes near, and gives the phase of the bed. Lasting signs of "
    "life occupy it; only a departure that was surely the patient's vacates it."};

}  // namespace
}  // namespace vitals::occupancy_stage
