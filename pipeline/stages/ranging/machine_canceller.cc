#include <algorithm>

#include "pipeline/dsp/echo_window.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/compact_setting.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/ranging/machine_finder.h"

namespace vitals::machine_canceller_stage {
namespace {

using namespace std::chrono_literals;

constexpr double window_s = 5;
// Someone walking past hides a machine for a while, but does not switch it off.
constexpr FrameTime kept_unseen_for = 30s;
// Someone who pants can be as even as a machine for a few breaths, but not for longer.
constexpr FrameTime steady_for = 4s;
constexpr FrameTime longest_miss = 10s;
constexpr double same_pace_hz = 0.006;

class MachineCanceller final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "Evenly timed echoes."};
  Output<EchoProfile> cleaned_{this, "echoes", "The same, with machines held still."};
  Parameter<> slowest_hz_{
      this, {"slowest_hz", "Hz", 0.8, 0.3, 8, "Nothing slower is taken for a machine."}};
  Parameter<> heartbeat_share_{this,
                               {"heartbeat_share", "", 0.01, 1e-4, 1,
                                "No heartbeat sways more of an echo's power. Half the wavelength "
                                "makes it four times this."}};
  CompactSetting compact_{this};

  struct Machine {
    Eigen::VectorXcd pattern;
    FrameTime seen;
    double sightings = 1;
  };

  struct Suspect {
    double hz = 0;
    FrameTime first_seen{};
    FrameTime seen{};
  };

  // A machine's pattern is taken out of each change, not out of the echo itself, so that the output
  // takes no step when a machine is found or dropped.
  void process() override {
    for (const EchoProfile& given : echoes_.fresh()) {
      EchoProfile& profile = cleaned_.send_reused() = given;
      if (!window_.allocated()) {
        rate_hz_ = profile.rate_hz;
        window_ = {dsp::samples_in(window_s, rate_hz_), profile.bins.size(), compact_.precision()};
        removed_ = Eigen::VectorXcd::Zero(profile.bins.size());
      }
      if (!machines_.empty()) {
        Eigen::VectorXcd change = profile.bins - last_;
        for (const Machine& machine : machines_) {
          const Eigen::VectorXcd part = machine.pattern * machine.pattern.dot(change);
          change -= part;
          removed_ += part;
        }
      }
      last_ = profile.bins;
      window_.push(profile.bins);
      profile.bins -= removed_.array();
      profile.cleaned |= std::exchange(has_changed_, false);
    }
  }

  void tick(FrameTime now) override {
    if (window_.size() < dsp::samples_in(window_s - 0.5, rate_hz_) || !window_.allocated()) return;
    const auto is_off = [&](const Machine& old) { return now - old.seen > kept_unseen_for; };
    if (std::erase_if(machines_, is_off) > 0) has_changed_ = true;
    // Windows a second apart are nearly the same, so only a suspect is worth each of them.
    has_just_looked_ = !has_just_looked_ || !suspects_.empty();
    if (!has_just_looked_) return;
    const MachineLimits limits{slowest_hz_(), heartbeat_share_()};
    std::erase_if(suspects_, [&](const Suspect& old) { return now - old.seen > longest_miss; });
    const Eigen::MatrixXcd echoes = window_.last(window_.size(), 0, window_.bins());
    for (const FoundMachine& found : find_machines(echoes, rate_hz_, limits)) {
      if (found.hz > fastest_breathing_hz || keeps_pace(found.hz, now))
        remember(found.pattern, now);
    }
  }

  bool keeps_pace(double hz, FrameTime now) {
    auto known = std::ranges::find_if(suspects_, [&](const Suspect& suspect) {
      return std::abs(suspect.hz - hz) < same_pace_hz;
    });
    if (known == suspects_.end()) known = suspects_.insert(known, {hz, now});
    known->seen = now;
    return now - known->first_seen >= steady_for;
  }

  void restart() override {
    window_ = {};
    machines_.clear();
    suspects_.clear();
    has_just_looked_ = false;
  }

  void remember(const Eigen::VectorXcd& pattern, FrameTime now) {
    for (Machine& machine : machines_) {
      const std::complex<double> overlap = pattern.dot(machine.pattern);
      if (std::abs(overlap) < 0.7) continue;
      // Averaging sharpens the pattern, and with it the cancellation.
      machine.sightings = std::min(machine.sightings + 1, 30.0);
      machine.pattern +=
          (pattern * (overlap / std::abs(overlap)) - machine.pattern) / machine.sightings;
      machine.pattern.normalize();
      machine.seen = now;
      return;
    }
    machines_.push_back({pattern, now});
    has_changed_ = true;
  }

  dsp::EchoWindow window_;
  dsp::ComplexSignal last_;
  double rate_hz_ = 0;
  std::vector<Machine> machines_;
  std::vector<Suspect> suspects_;
  Eigen::VectorXcd removed_;
  bool has_changed_ = false;
  bool has_just_looked_ = false;
};

const Registration<MachineCanceller> registration{
    "machine_canceller",
    "Finds fans and other steady machines, and takes them out with all their echoes, so that none "
    "passes for a pulse or a person."};

}  // namespace
}  // namespace vitals::machine_canceller_stage
