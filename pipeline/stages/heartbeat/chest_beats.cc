#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/beat_count.h"
#include "pipeline/stages/heartbeat/beat_train.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/heartbeat/rate_network.h"
#include "pipeline/stages/heartbeat/rhythm_watch.h"
#include "pipeline/stages/learned/weights.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::chest_beats_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

// What the samples before each one do not predict of it, with a power of 1.
Signal whitened(const Signal& view, double rate_hz) {
  constexpr Index order = 3;
  constexpr double levelling_s = 1.5;
  constexpr double clip = 5;
  const Signal level = dsp::level_out(view - view.mean(), levelling_s * rate_hz, clip);
  const Index size = level.size() - order;
  Eigen::MatrixXd before(size, order);
  for (Index k = 0; k < order; ++k) before.col(k) = level.segment(k, size);
  Signal white = Signal::Zero(level.size());
  white.tail(size) = dsp::residual(level.tail(size).matrix(), before);
  return white / (std::sqrt(white.square().mean()) + 1e-100);
}

BeatTrain::Views views_of(const PulseMotion& pulse, Index group) {
  BeatTrain::Views views(pulse.speed.size() / group, 0);
  for (const Signal* view : {&pulse.speed, &pulse.side_speed, &pulse.ringing}) {
    if (view->size() == 0) continue;
    views.conservativeResize(Eigen::NoChange, views.cols() + 1);
    views.rightCols(1) =
        whitened(dsp::decimate(*view, group), pulse.rate_hz / static_cast<double>(group));
  }
  return views;
}

class ChestBeats final : public Stage {
  Input<PulseMotion> pulse_{this, "pulse", "Chest motion without the breath."};
  Input<RateEvidence> spectral_{this, "evidence", "By its spectra, which say where to look."};
  Output<RateEvidence> evidence_{this, "evidence", "The same, with the count of the beats."};
  Output<PulseNews> detail_{this, "detail", "The beats, and whether they are irregular."};
  Output<Signs> signs_{this, "signs", "What the confidence in the count is worked out from."};
  Parameter<> average_s_{this,
                         {"average_s", "s", 17.0, 8, 20, "Beats are counted over this long."}};

  void process() override {
    constexpr double least_heartbeat_chance = 0.5;
    const PulseMotion* pulse = pulse_.latest();
    for (RateEvidence evidence : spectral_.fresh()) {
      PulseNews news{evidence.time};
      const bool has_views =
          pulse != nullptr && pulse->status == Status::ok && evidence.overall.size() > 0;
      const Signal chances = has_views ? chances_of(evidence) : Signal();
      if (has_views && repeats_last(*pulse, evidence)) {
        evidence.counted = evidence_.latest()->counted;
        evidence.is_irregular = evidence_.latest()->is_irregular;
        news.detail.is_irregular = detail_.latest()->detail.is_irregular;
      } else if (chances.sum() >= least_heartbeat_chance) {
        const std::vector<LikelyBeat> beats =
            pick_beats(find(*pulse, chances), pulse->duration_s());
        evidence.counted = count(beats, *pulse, chances);
        pass_on(beats, evidence, news.detail);
        evidence.is_irregular = news.detail.is_irregular.value_or(false);
      } else {
        train_.reset();
      }
      evidence_.send(std::move(evidence));
      detail_.send(std::move(news));
    }
  }

  void restart() override {
    train_.reset();
    rhythm_ = {};
  }

  // The spectra of a pulse that is beyond doubt serve for two windows, and so does its count.
  bool repeats_last(const PulseMotion& pulse, const RateEvidence& evidence) const {
    const RateEvidence* last = evidence_.latest();
    return last != nullptr &&
           (pulse.is_repeat || (last->overall.size() == evidence.overall.size() &&
                                (last->overall == evidence.overall).all()));
  }

  BeatChances find(const PulseMotion& pulse, const Signal& rate_chances) {
    constexpr double sure_fit = 0.8;
    const Index group = Spectra::decimation_of(pulse.rate_hz);
    const double rate_hz = pulse.rate_hz / static_cast<double>(group);
    const BeatTrain::Views views = views_of(pulse, group);
    if (train_) {
      train_->advance(dsp::samples_in(to_seconds(pulse.time - refined_at_), rate_hz), views.rows());
      train_->refine(views);
      rounds_ += to_seconds(pulse.time - refined_at_);
    }
    refined_at_ = pulse.time;
    // A train can lock on to noise, or outlast its rate, so a fresh one may take its place.
    if (!train_ || chance_near(60 * rate_hz / train_->interval(), rate_chances) < sure_fit) {
      Index likeliest = 0;
      dsp::smooth(rate_chances, 3).maxCoeff(&likeliest);
      BeatTrain fresh(views, rate_hz, 60 * rate_hz / RateEvidence::rates_bpm()[likeliest]);
      for (int round = 0; round < 3; ++round) fresh.refine(views);
      if (!train_ || !(train_->evidence() > fresh.evidence())) {
        train_ = std::move(fresh);
        rounds_ = 0;
      }
    }
    return {pulse.time, rate_hz, train_->chances()};
  }

  Vital count(std::span<const LikelyBeat> beats, const PulseMotion& pulse, const Signal& chances) {
    auto signs = count_beats(beats, pulse.time, average_s_());
    if (!signs) return Vital::missing(Status::weak_signal);
    const Signal offsets = (RateEvidence::rates_bpm() / signs->bpm).log().abs();
    signs->add("clarity", std::log(train_->clarity() + 0.5) - 2);
    signs->add("evidence", std::asinh(train_->evidence() / 10) - 1);
    signs->add("rounds", std::log1p(std::min(rounds_, 20.0)) - 1);
    signs->add("seconds", std::min(pulse.duration_s(), 20.0) / 5 - 3);
    signs->add_chance("fit", chance_near(signs->bpm, chances));
    signs->add_chance("rough_fit", (offsets < 0.2).select(chances, 0).sum());
    signs->add_small("no_heartbeat", 1 - chances.sum());
    signs->add_breath(60 * pulse.breath_hz);
    signs->add("breath_counted", pulse.is_breath_counted ? 1 : 0);
    const auto& network = learned::count_confidence(RateEvidence::Source::chest);
    const Vital rate = Vital::measured(signs->bpm, dsp::chance_by(network, signs->values));
    signs_.send(std::move(*signs));
    return rate;
  }

  void pass_on(std::span<const LikelyBeat> beats, const RateEvidence& evidence,
               PulseDetail& detail) {
    constexpr double least_confidence = 0.5;
    // Below this, the rhythm places the beats more than their own shape does.
    constexpr double least_clarity = 8;
    constexpr FrameTime settled_after = 1s;
    constexpr FrameTime stale_after = 5s;
    const Vital& rate = evidence.counted;
    if (rate.confidence < least_confidence || train_->clarity() < least_clarity) return;
    for (size_t k = 1; k < beats.size(); ++k) {
      const FrameTime time = beats[k].time;
      if (to_seconds(time - last_sent_) < 0.35 * 60 / *rate.value ||
          time > evidence.time - settled_after)
        continue;
      last_sent_ = time;
      rhythm_.add(beats[k], beats[k - 1]);
      if (time > evidence.time - stale_after) detail.beats.push_back(time);
    }
    detail.is_irregular = rhythm_.is_irregular(evidence.time);
  }

  std::optional<BeatTrain> train_;
  FrameTime refined_at_{};
  double rounds_ = 0;  // the seconds for which it has not been replaced
  RhythmWatch rhythm_;
  FrameTime last_sent_{};
};

const Registration<ChestBeats> registration{
    "chest_beats",
    "Learns the shape of this chest's beats, finds and counts them where they stand out, and says "
    "when they are irregular."};

}  // namespace
}  // namespace vitals::chest_beats_stage
