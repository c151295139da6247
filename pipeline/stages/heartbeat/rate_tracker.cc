#include <algorithm>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/fade_watch.h"
#include "pipeline/stages/heartbeat/rate_choice.h"
#include "pipeline/stages/heartbeat/rate_network.h"
#include "pipeline/stages/heartbeat/track_history.h"
#include "pipeline/stages/learned/weights.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::rate_tracker_stage {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double band_margin = 0.03;  // so that a rate at the very edge is shown steadily
constexpr double warm_up_s = 12;
// To say that a rate is past the range raises an alarm, whatever coverage was asked for.
constexpr double least_confidence_to_alarm = 0.9;

// A hidden Markov model whose states are the rates and "no heartbeat to be seen".
class RateTracker final : public Stage {
  Input<RateEvidence> evidence_{this, "evidence", "For every rate, once a second."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Output<Signs> signs_{this, "signs", "What the confidence is worked out from."};
  Parameter<> wander_{
      this,
      {"wander", "", 0.016, 0.002, 0.1, "Usual change of the rate in a second, as a share of it."}};
  Parameter<> evidence_weight_{
      this, {"evidence_weight", "", 0.3, 0.01, 1, "Below 1 because successive windows overlap."}};
  Parameter<> min_confidence_{
      this,
      {"min_confidence", "", 0.5, 0, 1,
       "A rate is shown while the chance that it is within 5 beats, or 4.5 %, of the truth is at "
       "least this. To appear, it needs three times the odds."}};
  Parameter<> min_bpm_{
      this, {"min_bpm", "/min", 20.0, 20, 300, "A slower rate is said to be below the range."}};
  Parameter<> max_bpm_{
      this, {"max_bpm", "/min", 300.0, 30, 300, "A faster rate is said to be above the range."}};
  Parameter<> usual_weight_{this,
                            {"usual_weight", "", 0.0, 0, 10,
                             "How much usual rates are preferred. Above 0, a dangerous pulse can "
                             "be shown as a normal one."}};
  Parameter<> leap_chance_{this,
                           {"leap_chance", "", 1e-3, 1e-12, 0.1,
                            "Chance, in each second, of a leap to any other rate."}};

  void prepare() override { require_below(min_bpm_, max_bpm_); }

  void process() override {
    for (const RateEvidence& evidence : evidence_.fresh()) {
      const Vital rate = shown(track(evidence), evidence);
      shown_bpm_ = rate.value.value_or(0);
      rate_.send({evidence.time, rate});
    }
  }

  void restart() override {
    belief_ = unknown();
    known_bpm_.reset();
    shown_bpm_ = 0;
    fade_ = {};
    history_ = {};
  }

  Vital shown(const Vital& rate, const RateEvidence& evidence) const {
    if (!rate.value) return rate;
    const bool is_below = *rate.value < min_bpm_() * (1 - band_margin);
    const bool is_past = is_below || *rate.value > max_bpm_() * (1 + band_margin);
    if (is_past && rate.confidence >= least_confidence_to_alarm)
      return Vital::missing(is_below ? Status::below_range : Status::above_range);
    const bool was_shown = std::abs(*rate.value - shown_bpm_) <= leap_share * *rate.value;
    const bool is_sure =
        rate.confidence >= least_confidence(min_confidence_(), was_shown, evidence);
    return is_sure && !is_past ? rate : unsure();
  }

  Vital unsure() const {
    return Vital::missing(history_.seconds() < warm_up_s ? Status::warming_up
                                                         : Status::weak_signal);
  }

  Vital track(const RateEvidence& evidence) {
    if (evidence.status == Status::ok && evidence.overall.size() == 0) {
      known_bpm_ = evidence.counted.value;
      if (known_bpm_) history_.add_sure(*known_bpm_);
      return evidence.counted;
    }
    if (known_bpm_) believe(*std::exchange(known_bpm_, std::nullopt));
    predict();
    if (evidence.status != Status::ok) {
      history_ = {};
      return Vital::missing(evidence.status);
    }
    weigh(evidence);
    return decide(evidence);
  }

  void believe(double bpm) {
    constexpr double spread = 0.03;
    bpm = std::clamp(bpm, RateEvidence::lowest_bpm, RateEvidence::rates_bpm().maxCoeff());
    belief_ = (-0.5 * ((RateEvidence::rates_bpm() / bpm).log() / spread).square()).exp();
    belief_ /= belief_.sum();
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
    // A rate that the signal merely cannot rule out would otherwise gain a little every second.
    const double unseen_odds = evidence.source == RateEvidence::Source::other ? 0 : 2;
    Signal weight = dsp::rough_log((dsp::rough_exp(evidence.overall.min(50)) + unseen_odds) /
                                   (1 + unseen_odds));
    if (usual_weight_() > 0)
      weight -=
          usual_weight_() * (RateEvidence::rates_bpm() / evidence.likeliest_bpm).log().square();
    weight *= evidence_weight_();
    const double top = std::max(weight.maxCoeff(), 0.0);
    const double none = no_heartbeat() * std::exp(-top);
    belief_ *= dsp::rough_exp(weight - top);
    belief_ /= belief_.sum() + none;
  }

  Vital decide(const RateEvidence& evidence) {
    Index best = 0;
    dsp::smooth(belief_, 1.5).maxCoeff(&best);
    const Signal& rates_bpm = RateEvidence::rates_bpm();
    const Signal nearby =
        ((rates_bpm - rates_bpm[best]).abs() <= tolerance_bpm(rates_bpm[best])).select(belief_, 0);
    const double tracked_bpm = (nearby * rates_bpm).sum() / (nearby.sum() + 1e-300);
    if (evidence.source == RateEvidence::Source::other) {
      history_.add_sure(tracked_bpm);
      const bool has_faded =
          (evidence.recent.size() > 0 ? evidence.recent : evidence.overall)[best] < 0;
      return Vital::measured(tracked_bpm, has_faded ? 0 : std::min(nearby.sum(), 1.0));
    }
    const Signal chances = chances_of(evidence);
    const double bpm =
        prefers_count(evidence, tracked_bpm, chances) ? *evidence.counted.value : tracked_bpm;
    signs_.send(history_.add(bpm, evidence, chances, belief_));
    if (fade_.has_faded(bpm, evidence.recent_lines)) return unsure();
    if (may_be_half_or_double(bpm, tracked_bpm, history_.rivalry(bpm), evidence)) return unsure();
    const auto& network = learned::rate_confidence(evidence.source);
    return Vital::measured(bpm, dsp::chance_by(network, signs_.latest()->values));
  }

  Signal belief_ = unknown();
  std::optional<double> known_bpm_;  // stands in for the belief while beats are counted
  double shown_bpm_ = 0;             // 0 while none is
  TrackHistory history_;
  FadeWatch fade_;
};

const Registration<RateTracker> registration{
    "rate_tracker",
    "Carries a probability for every heart rate, and for there being none, from second to second. "
    "Gives the likeliest rate with a calibrated confidence."};

}  // namespace
}  // namespace vitals::rate_tracker_stage
