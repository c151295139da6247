#include <algorithm>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/rate_evidence.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::rate_tracker_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double band_margin = 0.03;  // so that a rate at the very edge is shown steadily
constexpr double right_within_bpm = 5;
constexpr double right_within_share = 0.045;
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
                              {"min_confidence", "", 0.93, 0.5, 1,
                               "A rate is shown when the chance that it is within 5 beats, or 4.5 "
                               "%, of the truth is at least this."}};

  Parameter<> min_bpm_{this, {"min_bpm", "/min", 30.0, 30, 300, "A slower rate is withheld."}};
  Parameter<> max_bpm_{this, {"max_bpm", "/min", 240.0, 30, 300, "A faster rate is withheld."}};
  Parameter<> usual_weight_{
      this, {"usual_weight", "", 1.0, 0, 10, "How much usual rates are preferred."}};
  Parameter<> leap_chance_{this,
                           {"leap_chance", "", 1e-4, 1e-12, 0.1,
                            "Chance, in each second, of a leap to any other rate."}};

  void prepare() override { require_below(min_bpm_, max_bpm_); }

  void process() override {
    for (const RateEvidence& evidence : evidence_.fresh())
      rate_.send({evidence.time, track(evidence)});
  }

  void restart() override {
    belief_ = unknown();
    known_bpm_.reset();
  }

  Vital track(const RateEvidence& evidence) {
    if (evidence.status == Status::ok && evidence.overall.size() == 0) {
      known_bpm_ = evidence.counted.value;
      return evidence.counted;
    }
    if (known_bpm_) believe(*std::exchange(known_bpm_, std::nullopt));
    predict();
    if (evidence.status != Status::ok) {
      seconds_weighed_ = 0;
      return Vital::missing(evidence.status);
    }
    weigh(evidence);
    Vital rate = decide(evidence);
    // A count is finer and quicker, but only the track says that it is of the right thing.
    constexpr double agrees_within = 0.1;
    const auto& counted_bpm = evidence.counted.value;
    if (rate.value && counted_bpm && std::abs(*counted_bpm / *rate.value - 1) < agrees_within) {
      rate.value = counted_bpm;
    }
    return rate;
  }

  void believe(double bpm) {
    constexpr double spread = 0.03;
    belief_ = (-0.5 * ((RateEvidence::rates_bpm() / bpm).log() / spread).square()).exp();
    lasting_ = belief_ * lasting_s;
    belief_ /= belief_.sum();
    seconds_weighed_ = warm_up_s;
  }

  static Signal unknown() {
    return Signal::Constant(RateEvidence::rates, 0.5 / RateEvidence::rates);
  }
  double no_heartbeat() const { return std::max(1 - belief_.sum(), 0.0); }

  void predict() {
    constexpr double appears = 1e-3;  // the chance, in each second, that a heartbeat comes or goes
    const double jumps = leap_chance_();
    const double anywhere =
        (jumps * belief_.sum() + appears * no_heartbeat()) / RateEvidence::rates;
    belief_ =
        dsp::smooth(belief_, wander_() * RateEvidence::rates_per_octave / std::numbers::ln2).max(0);
    belief_ = belief_ * (1 - appears - jumps) + anywhere;
  }

  void weigh(const RateEvidence& evidence) {
    // A lone line may be a rate or the overtone of half that rate: the more usual one is likelier.
    const Signal unusual = (RateEvidence::rates_bpm() / evidence.likeliest_bpm).log().square();
    const Signal weight = evidence_weight_() * (evidence.overall - usual_weight_() * unusual);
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
    constexpr Index slack = 2;
    // A slow rate's own line may lie hidden among the breath's, which spares it the cost of a miss.
    const double least_lead = RateEvidence::rates_bpm()[rate] < 52 ? 1.5 : 0.5;
    if (twice + slack >= lasting_.size()) return false;
    return lasting_.segment(twice - slack, 2 * slack + 1).maxCoeff() + least_lead > lasting_[rate];
  }

  // The window and the belief both outlast a heart that has stopped.
  bool has_faded(const RateEvidence& evidence, Index rate) {
    constexpr double kept_share = 0.1;
    constexpr double evidence_to_return = 3;
    faded_ =
        evidence.recent.size() > 0 &&
        evidence.recent[rate] < (faded_ ? evidence_to_return : kept_share * evidence.overall[rate]);
    return faded_ || evidence.overall[rate] < 0;
  }

  Vital decide(const RateEvidence& evidence) {
    Index best = 0;
    dsp::smooth(belief_, 3).maxCoeff(&best);
    const Signal& rates_bpm = RateEvidence::rates_bpm();
    const double tolerance_bpm = std::max(right_within_bpm, right_within_share * rates_bpm[best]);
    const Signal nearby = ((rates_bpm - rates_bpm[best]).abs() <= tolerance_bpm).select(belief_, 0);
    const double confidence = std::min(nearby.sum(), 1.0);
    const double bpm = (nearby * rates_bpm).sum() / confidence;
    if (!has_faded(evidence, best) && !may_be_half(best) && confidence >= min_confidence_() &&
        bpm >= min_bpm_() * (1 - band_margin) && bpm <= max_bpm_() * (1 + band_margin)) {
      return Vital::measured(bpm, confidence);
    }
    return Vital::missing(seconds_weighed_ < warm_up_s ? Status::warming_up : Status::weak_signal);
  }

  Signal belief_ = unknown();
  Signal lasting_ = Signal::Zero(RateEvidence::rates);  // the evidence, averaged
  std::optional<double> known_bpm_;  // stands in for the belief while beats are counted
  int64_t seconds_weighed_ = 0;
  bool faded_ = false;
};

const Registration<RateTracker> registration{
    "rate_tracker",
    "Carries a probability for every heart rate, and for there being none, from "
    "second to second."};

}  // namespace
}  // namespace vitals::rate_tracker_stage
