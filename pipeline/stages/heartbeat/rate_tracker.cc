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
constexpr double right_within_bpm = 5;
constexpr int warm_up_s = 12;
constexpr double lasting_s = 10;

// A hidden Markov model whose states are the rates and "no heartbeat to be seen".
class RateTracker final : public Stage {
  Input<RateEvidence> evidence_{this, "evidence", "For every rate, once a second."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Parameter<> wander_{
      this,
      {"wander", "", 0.016, 0.002, 0.1, "Usual change of the rate in a second, as a share of it."}};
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
      weigh(evidence);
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
    belief_ =
        dsp::smooth(belief_, wander_() * RateEvidence::rates_per_octave / std::numbers::ln2).max(0);
    belief_ = belief_ * (1 - appears - jumps) + anywhere;
  }

  void weigh(const RateEvidence& evidence) {
    // A lone line may be a rate or the overtone of half that rate: the more usual one is likelier.
    const Signal unusual = (RateEvidence::rates_bpm() / evidence.likeliest_bpm).log().square();
    const Signal weight = evidence_weight_() * (evidence.overall - unusual);
    const double top = std::max(weight.maxCoeff(), 0.0);
    const double none = no_heartbeat() * std::exp(-top);
    belief_ *= (weight - top).exp();
    belief_ /= belief_.sum() + none;
    ++seconds_weighed_;
    lasting_ +=
        (evidence.overall - lasting_) / std::min(static_cast<double>(seconds_weighed_), lasting_s);
  }

  // Half a fast pulse looks normal, which is the worst way to be wrong. So a rate must beat its
  // double on the signal itself, and not only by being more usual.
  bool may_be_half(Index rate) const {
    const Index twice = rate + RateEvidence::rates_per_octave;
    return twice < lasting_.size() && lasting_[twice] + 0.5 > lasting_[rate];
  }

  Vital decide(const RateEvidence& evidence) {
    Index best = 0;
    dsp::smooth(belief_, 3).maxCoeff(&best);
    const Signal& rates_bpm = RateEvidence::rates_bpm();
    const Signal nearby =
        ((rates_bpm - rates_bpm[best]).abs() <= right_within_bpm).select(belief_, 0);
    const double confidence = std::min(nearby.sum(), 1.0);
    const double bpm = (nearby * rates_bpm).sum() / confidence;

    // The window and the belief both outlast a heart that has stopped.
    const double overall = evidence.overall[best];
    if (evidence.recent.size() == 0) {
      faded_ = false;
    } else {
      faded_ = evidence.recent[best] < (faded_ ? 3.0 : 0.0 + 0.1 * overall);
    }
    if (confidence >= min_confidence_() && !faded_ && !may_be_half(best) && overall > -2 &&
        bpm >= slowest_bpm && bpm <= fastest_bpm) {
      return Vital::measured(bpm, confidence);
    }
    return Vital::missing(seconds_weighed_ < warm_up_s ? Status::warming_up : Status::weak_signal);
  }

  Signal belief_ = unknown();
  Signal lasting_ = Signal::Zero(RateEvidence::rates);  // the evidence, averaged
  int64_t seconds_weighed_ = 0;
  bool faded_ = false;
};

const Registration<RateTracker> registration{
    "rate_tracker",
    "Carries a probability for every heart rate from 30 to 240, and for there being none, from "
    "second to second."};

}  // namespace
}  // namespace vitals
