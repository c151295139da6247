#include <algorithm>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/rate_evidence.h"
#include "pipeline/stages/packets/results.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double slowest_bpm = 29;
constexpr double fastest_bpm = 245;
constexpr Index right_within = 10;  // steps: 5 beats a minute
constexpr int warm_up_s = 12;

const Signal& rates_bpm() {
  static const Signal rates = Signal::LinSpaced(RateEvidence::rates, RateEvidence::bpm(0),
                                                RateEvidence::bpm(RateEvidence::rates - 1));
  return rates;
}

// A hidden Markov model whose states are the rates and "no heartbeat to be seen".
class RateTracker final : public Stage {
  Input<RateEvidence> evidence_{this, "evidence", "For every rate, once a second."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Parameter<> wander_bpm_{
      this, {"wander_bpm", "1/min", 1.2, 0.1, 10, "Usual change of the rate in a second."}};
  Parameter<> evidence_weight_{
      this, {"evidence_weight", "", 0.3, 0.01, 1, "Below 1 because successive windows overlap."}};
  Parameter<> min_confidence_{this,
                              {"min_confidence", "", 0.9, 0.5, 1,
                               "A rate is shown when the chance that it is within 5 beats of the "
                               "truth is at least this."}};

  void process() override {
    for (const RateEvidence& evidence : evidence_.fresh()) {
      predict();
      if (evidence.status != Status::ok) {
        seconds_weighed_ = 0;
        rate_.send({evidence.time, Vital::missing(evidence.status)});
        continue;
      }
      weigh(evidence.overall);
      rate_.send({evidence.time, decide(evidence)});
    }
  }

  void restart() override { belief_ = unknown(); }

  static Signal unknown() {
    return Signal::Constant(RateEvidence::rates, 0.5 / RateEvidence::rates);
  }
  double no_heartbeat() const { return std::max(1 - belief_.sum(), 0.0); }

  void predict() {
    const double appears = 1e-3;
    const double jumps = 1e-4;
    const double anywhere =
        (jumps * belief_.sum() + appears * no_heartbeat()) / RateEvidence::rates;
    belief_ = dsp::smooth(belief_, wander_bpm_() / RateEvidence::step_bpm).max(0);
    belief_ = belief_ * (1 - appears - jumps) + anywhere;
  }

  void weigh(const Signal& evidence) {
    // A lone line may be a rate or the overtone of half that rate: the more usual one is likelier.
    static const Signal unusual = (rates_bpm() / 75).log().square();
    const Signal weight = evidence_weight_() * (evidence - 1.0 * unusual);
    const double top = std::max(weight.maxCoeff(), 0.0);
    const double none = no_heartbeat() * std::exp(-top);
    belief_ *= (weight - top).exp();
    belief_ /= belief_.sum() + none;
    ++seconds_weighed_;
  }

  Vital decide(const RateEvidence& evidence) {
    Index best = 0;
    dsp::smooth(belief_, 3).maxCoeff(&best);
    const Index first = std::max<Index>(0, best - right_within);
    const Index count = std::min(best + right_within + 1, belief_.size()) - first;
    const double confidence = std::min(belief_.segment(first, count).sum(), 1.0);
    const double bpm = (belief_ * rates_bpm()).segment(first, count).sum() / confidence;

    // The window and the belief both outlast a heart that has stopped.
    const double overall = evidence.overall[best];
    if (evidence.recent.size() == 0) {
      faded_ = false;
    } else {
      faded_ = evidence.recent[best] < (faded_ ? 3.0 : 0.0 + 0.1 * overall);
    }
    if (confidence >= min_confidence_() && !faded_ && overall > -2 && bpm >= slowest_bpm &&
        bpm <= fastest_bpm) {
      return Vital::measured(bpm, confidence);
    }
    return Vital::missing(seconds_weighed_ < warm_up_s ? Status::warming_up : Status::weak_signal);
  }

  Signal belief_ = unknown();
  int64_t seconds_weighed_ = 0;
  bool faded_ = false;
};

const Registration<RateTracker> registration{
    "rate_tracker",
    "Carries a probability for every heart rate from 30 to 240, and for there being none, from "
    "second to second."};

}  // namespace
}  // namespace vitals
