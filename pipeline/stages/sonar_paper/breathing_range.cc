#include <deque>
#include <optional>

#include "pipeline/core/memory_budget.h"
#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/zone_settings.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/sonar_paper/range_profile.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::breathing_range_stage {
namespace {

using dsp::Index;

// Noise alone puts about 4 % of a range's power in its strongest line.
constexpr double least_line_share = 0.1;
// Of the direct path. Below it, no chirp is being heard.
constexpr double faintest_chirp = 1e-6;

// Once every range has equal power, a side lobe breathes as clearly as the chest that it belongs
// to.
std::vector<Index> true_peaks(const dsp::Signal& rms, double resolution_bins) {
  constexpr double margin = 1.3;
  const std::vector<Index> all = dsp::find_peaks(rms, 0);
  std::vector<Index> peaks = all;
  std::erase_if(peaks, [&](Index peak) {
    return std::ranges::any_of(all, [&](Index other) {
      const double cells = static_cast<double>(std::abs(other - peak)) / resolution_bins;
      return rms[other] > rms[peak] && rms[peak] < margin * rms[other] / (std::numbers::pi * cells);
    });
  });
  return peaks;
}

class BreathingRange final : public Stage {
  Input<RangeProfile> profiles_{this, "profiles", "One for each chirp."};
  Output<RangeProfile> motion_{this, "motion",
                               "The RMS of what is left at each range without static echoes."};
  Output<SlowTime> phase_{this, "signal", "The phase at the breather's range, in radians."};
  Output<Subject> subject_{this, "subject",
                           "The breather's distance. The method cannot tell that a bed is empty."};
  ZoneSettings zone_{this, 1.13};
  Parameter<> window_s_{this, {"window_s", "s", 15.0, 5, 60, "Of slow time."}};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.1, 0.03, 2, "Slowest breathing sought."}};
  Parameter<> high_hz_{this, {"high_hz", "Hz", 0.8, 0.03, 2, "Fastest breathing sought."}};
  Parameter<> floor_{this,
                     {"floor", "", 0.5, 0, 1,
                      "Ranges that move less than this share of the most are left out. The paper "
                      "has 0, which lifts noise to the level of a chest."}};

  void prepare() override {
    zone_.check();
    require_below(low_hz_, high_hz_);
  }

  void restart() override { window_.clear(); }

  void process() override {
    for (const RangeProfile& profile : profiles_.fresh()) {
      if (window_.empty()) claim_memory(profile);
      window_.push_back(profile.bins);
      if (std::abs(profile.bins[0]) < faintest_chirp || is_repeated()) restart();
      if (std::ssize(window_) > dsp::samples_in(window_s_(), profile.rate_hz)) window_.pop_front();
    }
  }

  void claim_memory(const RangeProfile& profile) {
    const Index values = dsp::samples_in(window_s_(), profile.rate_hz) * profile.bins.size();
    claim_ = {};
    claim_ = MemoryBudget::Claim(sizeof(profile.bins[0]) * static_cast<size_t>(values));
  }

  bool is_repeated() const {
    return window_.size() > 1 && (window_.back() == window_[window_.size() - 2]).all();
  }

  void tick(FrameTime now) override {
    const RangeProfile* last = profiles_.latest();
    SlowTime phase{now, window_.size() > 1 ? Status::warming_up : Status::weak_signal};
    person_.distance_m = Vital::missing(phase.status);
    if (last != nullptr && std::ssize(window_) >= dsp::samples_in(window_s_(), last->rate_hz)) {
      follow_breather(*last, phase);
    }
    person_.time = now;
    subject_.send(person_);
    phase_.send(std::move(phase));
  }

  void follow_breather(const RangeProfile& last, SlowTime& phase) {
    Eigen::ArrayXXcd moving(std::ssize(window_), last.bins.size());
    for (Index row = 0; row < moving.rows(); ++row)
      moving.row(row) = window_[static_cast<size_t>(row)];
    moving.rowwise() -= moving.colwise().mean().eval();
    const dsp::Signal rms = moving.abs2().colwise().mean().sqrt();
    motion_.send({phase.time, 1, last.axis, rms});

    const auto bin = find_breather(moving, rms, last);
    const auto centre = bin ? dsp::circle_centre(moving.col(*bin)) : 0;
    if (!bin || !std::isfinite(std::abs(centre))) {
      person_.distance_m = Vital::missing(phase.status = Status::weak_signal);
      return;
    }
    // The mean is not the centre of the arc.
    const dsp::Signal angle = dsp::unwrapped_angle(moving.col(*bin) - centre);
    phase.status = Status::ok;
    phase.values = angle - angle.mean();
    phase.times_s = dsp::Signal::LinSpaced(angle.size(),
                                           static_cast<double>(1 - angle.size()) / last.rate_hz, 0);
    person_.presence.occupancy = Occupancy::occupied;
    person_.distance_m = Vital::measured(last.axis.distance_m(static_cast<double>(*bin)), 1);
  }

  std::optional<Index> find_breather(const Eigen::ArrayXXcd& moving, const dsp::Signal& rms,
                                     const RangeProfile& last) const {
    const BinSpan span = zone_.bins(last.axis, rms.size());
    dsp::Signal echoes = dsp::Signal::Zero(rms.size());
    for (const Index bin : true_peaks(rms, last.resolution_m / last.axis.step_m)) {
      const bool is_inside = bin >= span.first && bin < span.first + span.count;
      if (is_inside && !zone_.excludes(last.axis.distance_m(static_cast<double>(bin))))
        echoes[bin] = rms[bin];
    }
    const Index size = dsp::fft_size_for(std::max<Index>(1024, moving.rows()));
    const auto line = [&](double hz) {
      return std::clamp<Index>(std::lround(hz / last.rate_hz * static_cast<double>(size)), 1,
                               size / 2);
    };
    const Index first = line(low_hz_());
    const Index count = line(high_hz_()) - first + 1;
    std::optional<Index> best;
    double best_share = least_line_share;
    for (Index bin = 0; bin < rms.size(); ++bin) {
      if (echoes[bin] == 0 || echoes[bin] < floor_() * echoes.maxCoeff()) continue;
      const double scale = rms[bin] * static_cast<double>(moving.rows());
      const dsp::Signal shares = dsp::fft(moving.col(bin) / scale, size).abs2();
      const double share = std::max(shares.segment(first, count).maxCoeff(),
                                    shares.reverse().segment(first - 1, count).maxCoeff());
      if (share <= best_share) continue;
      best = bin;
      best_share = share;
    }
    return best;
  }

  MemoryBudget::Claim claim_;
  std::deque<dsp::ComplexSignal> window_;
  Subject person_;
};

const Registration<BreathingRange> registration{
    "breathing_range",
    "Kang 2018, steps 4 to 6: removes static echoes, finds the range that breathes, and takes its "
    "phase."};

}  // namespace
}  // namespace vitals::breathing_range_stage
