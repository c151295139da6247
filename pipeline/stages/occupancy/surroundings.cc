#include "pipeline/stages/occupancy/surroundings.h"

#include "pipeline/dsp/products.h"

namespace vitals {
namespace {

constexpr double background_memory_s = 20;
constexpr double above_usual = 4;  // in power
// The patient's echoes by way of the walls fit their pattern less well than the direct one.
constexpr double far_misfit_share = 0.5;

}  // namespace

void Surroundings::learn_around(const Eigen::MatrixXcd& rest, double seconds) {
  const dsp::Signal power = dsp::power_by_column(rest);
  if (background_.size() == 0) background_ = power;
  background_ += (power - background_) * (seconds / background_memory_s);
}

void Surroundings::learn_without_patient(const Eigen::MatrixXcd& strides, bool is_lifeless) {
  const dsp::Signal power = dsp::power_by_column(strides);
  if (is_lifeless) {
    background_ = power;
  } else if (background_.size() > 0) {
    background_ += (power - background_).min(0) / background_memory_s;
  }
}

Eigen::ArrayX<bool> Surroundings::news(const RangeActivity& activity, const EchoHistory& history,
                                       const std::optional<BreathPattern>& patient) const {
  constexpr double look_back_s = 2.75;
  constexpr double near_misfit_share = 0.1;
  constexpr double far_echo_share = 0.003;  // of the patient's breath; less cannot be taken for it
  const Eigen::MatrixXcd strides = history.strides(look_back_s, {0, activity.echo.size()});
  dsp::Signal usual = stride_noise(activity);
  if (background_.size() > 0) usual = usual.max(background_);
  const dsp::Signal all = dsp::power_by_column(strides);
  dsp::Signal misfit = dsp::Signal::Constant(all.size(), far_misfit_share);
  if (patient) {
    const BinSpan gate = patient->gate();
    misfit.segment(gate.first, gate.count) = near_misfit_share;
    usual = usual.max(far_echo_share * all.segment(gate.first, gate.count).sum());
  }
  const dsp::Signal foreign = patient ? dsp::power_by_column(patient->without_own(strides)) : all;
  return activity.movement > 0 || (foreign > above_usual * usual && foreign > misfit * all);
}

std::optional<double> find_bystander_m(const RangeActivity& activity,
                                       const Eigen::MatrixXcd& strides,
                                       const Eigen::MatrixXcd& rest, dsp::Index patient_bin) {
  constexpr double body_m = 0.15;
  constexpr double least_apart_m = 0.3;
  const dsp::Signal power = dsp::power_by_column(rest);
  dsp::Signal candidates = (power > 2 * above_usual * stride_noise(activity) &&
                            power > far_misfit_share * dsp::power_by_column(strides))
                               .select(power, 0);
  const BinSpan own =
      activity.around(activity.axis.distance_m(static_cast<double>(patient_bin)), least_apart_m);
  candidates.segment(own.first, own.count) = 0;
  dsp::Index peak = 0;
  if (candidates.maxCoeff(&peak) == 0) return std::nullopt;
  const double distance_m = activity.axis.distance_m(static_cast<double>(peak));
  const BinSpan body = activity.around(distance_m, body_m);
  if (!has_plain_rhythm(rest.middleCols(body.first, body.count))) return std::nullopt;
  return distance_m;
}

}  // namespace vitals
