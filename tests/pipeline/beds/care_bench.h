#pragma once

#include "pipeline/core/error.h"
#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {

// A bed at which nurses work.
class CareBench : public NightBench {
 protected:
  void admit(Admission admission = {}) {
    admission.stay_id = "stay-" + std::to_string(++stays_);
    admission.bed_id = "bed";
    bed.admit(admission, "night shift", now);
  }
  void discharge(const Discharge& order = {}) { bed.discharge(order, "night shift", now); }
  void set_limits(const GivenRules& limits) { bed.set_limits(limits, "night shift", now); }
  void stand_by(double duration_s) {
    bed.begin_standby({"washing", duration_s}, "night shift", now);
  }

  const Care& care() const { return bed.state().care; }
  const AlertRule& rule(const std::string& key) const { return bed.rules()->at(key); }

  // Those since the last time.
  template <class Event>
  std::vector<Event> take() {
    std::vector<Event> found;
    for (const BedEvent& event : bed.take_events()) {
      if (const auto* wanted = std::get_if<Event>(&event)) found.push_back(*wanted);
    }
    return found;
  }

  // The error of a command, which must leave the bed as it was.
  template <class Command>
  Error refusal_of(Command command) {
    bed.tick(now);
    bed.take_events();
    const BedState before = bed.state();
    try {
      command();
    } catch (const Error& error) {
      EXPECT_TRUE(bed.state() == before && bed.take_events().empty()) << error.what();
      return error;
    }
    ADD_FAILURE() << "it was not refused";
    return invalid_argument("");
  }

 private:
  int stays_ = 0;
};

}  // namespace vitals::test
