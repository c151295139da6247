#pragma once

#include <optional>

#include "pipeline/stages/occupancy/breath_pattern.h"
#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {

// What sways in the room besides the patient and those who walk in: a curtain, or the next bed.
class Surroundings {
 public:
  // The usual power of its strides in each bin. It has no bins until some are learnt.
  const dsp::Signal& background() const { return background_; }

  // Call every `seconds` while the patient is alone, with the strides since the last movement.
  // `rest` is the strides without the patient's own part.
  void learn_around(const Eigen::MatrixXcd& rest, double seconds);
  // Call once a second while the zone is without a patient. Only what is known to be lifeless may
  // add to the background.
  void learn_without_patient(const Eigen::MatrixXcd& strides, bool is_lifeless);

  // The bins in which something stirs that is neither the patient nor the background.
  Eigen::ArrayX<bool> news(const RangeActivity& activity, const EchoHistory& history,
                           const std::optional<BreathPattern>& patient) const;

 private:
  dsp::Signal background_;
};

// Where someone other than the patient breathes in these strides of every bin, if anyone does.
std::optional<double> find_bystander_m(const RangeActivity& activity,
                                       const Eigen::MatrixXcd& strides,
                                       const Eigen::MatrixXcd& rest, dsp::Index patient_bin);

}  // namespace vitals
