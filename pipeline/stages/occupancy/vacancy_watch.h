#pragma once

#include "pipeline/stages/occupancy/signs_of_life.h"
#include "pipeline/stages/occupancy/surroundings.h"

namespace vitals {

// Decides that a zone in which nobody has been seen is empty, and learns it as it is then.
class VacancyWatch {
 public:
  // Returns whether nothing lives in the zone, which is not said before `first_look_s`.
  bool update(const SignsOfLife& signs, const EchoHistory& history, Surroundings& surroundings,
              double first_look_s);

  // Whether it has not been so for this long, since something moved there.
  bool is_disturbed_for(double seconds) const { return disturbed_s_ >= seconds; }

  // The echo when it was last so. It has no bins before that.
  const dsp::ComplexSignal& empty_bed() const { return empty_bed_; }

 private:
  void study_sway(const SignsOfLife& signs, const EchoHistory& history, BinSpan zone,
                  Surroundings& surroundings);

  // A breath too weak to occupy the bed does not leave it empty by stopping.
  bool has_shown_life_ = false;
  bool has_draught_ = false;
  int blocks_ = 0;
  double quiet_s_ = 0;
  double disturbed_s_ = 0;
  double faint_s_ = 0;  // in which nothing moved, or swayed as strongly as only a person does
  dsp::ComplexSignal empty_bed_;
};

}  // namespace vitals
