#include <limits>
#include <utility>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals::range_activity_stage {
namespace {

using dsp::Index;
using dsp::Signal;

// White noise of power 1 has these powers in its first and second differences.
constexpr double speed_noise = 2;
constexpr double bend_noise = 6;
constexpr double noise_memory_s = 30;

template <class Rows>
Signal mean_power(const Rows& rows) {
  // Row by row, which is how they lie in memory.
  Signal sum = rows.row(0).abs2();
  for (Index row = 1; row < rows.rows(); ++row) sum += rows.row(row).abs2();
  return sum / static_cast<double>(rows.rows());
}

Signal strongest_nearby(const Signal& power) {
  constexpr Index radius = 2;
  Signal strongest = power;
  for (Index shift = 1; shift <= radius && shift < power.size(); ++shift) {
    const Index count = power.size() - shift;
    strongest.head(count) = strongest.head(count).max(power.tail(count));
    strongest.tail(count) = strongest.tail(count).max(power.head(count));
  }
  return strongest;
}

// The two bins at each end of an X4's frame flicker all the time. A person shows in more than two.
void drop_edge_flicker(Signal& movement) {
  constexpr Index edge = 2;
  if (movement.size() <= 2 * edge) return;
  if (movement[edge] == 0) movement.head(edge) = 0;
  if (movement[movement.size() - 1 - edge] == 0) movement.tail(edge) = 0;
}

class RangeActivityStage final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "Evenly timed echoes."};
  Output<RangeActivity> activity_{this, "activity", "Four a second."};
  Parameter<> fastest_chest_{this,
                             {"fastest_chest", "rad/s", 12.0, 1, 100,
                              "An echo that turns faster than this is a movement. At 7.29 GHz, 12 "
                              "rad/s is 4 cm/s."}};

  Parameter<> body_share_{
      this,
      {"body_share", "", 1.0, 1e-6, 1,
       "A body's echo may have as little as this share of the power of the things around it."}};

  Parameter<> sidelobe_share_{
      this,
      {"sidelobe_share", "", 0.0, 0, 0.1,
       "Sway with less than this share of the power of a farther one is not taken for a chest."}};

  Parameter<> heartbeat_share_{
      this,
      {"heartbeat_share", "", 0.01, 1e-4, 100,
       "Roughness below this times the power of the weakest body's echo may be a heartbeat."}};

  Parameter<> rough_s_{this,
                       {"rough_s", "s", 0.25, 0.25, 2, "Its speed is judged over this long."}};

  void process() override {
    for (const EchoProfile& profile : echoes_.fresh()) {
      if (!window_.allocated()) begin(profile);
      if (profile.cleaned) sway_.forget_echoes();
      was_cleaned_ |= profile.cleaned;
      window_.push() = profile.bins;
      until_due_s_ -= 1 / profile.rate_hz;
      if (until_due_s_ > 0) continue;
      until_due_s_ += RangeActivity::period_s;
      if (window_.full()) measure(profile);
    }
  }

  void restart() override { window_ = {}; }

  void begin(const EchoProfile& profile) {
    block_ = std::max<Index>(1, dsp::samples_in(RangeActivity::period_s, profile.rate_hz));
    window_ = {std::max(block_, dsp::samples_in(rough_s_(), profile.rate_hz)) + 2,
               profile.bins.size()};

    sway_ = {};
    until_due_s_ = 0;
    usual_bend_.setZero(profile.bins.size());
    floors_ = {dsp::samples_in(noise_memory_s, 1 / RangeActivity::period_s), 1};
  }

  // Movement lifts the floor and bridged frames lower it, so it is taken over many blocks.
  double noise_floor(const Signal& bend) {
    constexpr double quartile_to_mean = 1.7;
    floors_.push() = quartile_to_mean * lower_quartile(bend) / bend_noise;
    return std::max<double>(dsp::quantile(floors_.all(), 0.4), std::numeric_limits<float>::min());
  }

  // Panting is rougher than a heartbeat, but unlike a movement it is as rough all the time.
  Signal least_movement(const Signal& bend, const Signal& strength) {
    constexpr double times_usual = 4;
    constexpr double most_heartbeats = 5;
    constexpr double usual_over_s = 5;
    const Signal heartbeat = heartbeat_share_() * strength;
    const Signal most = most_heartbeats * heartbeat;
    Signal least = (times_usual * usual_bend_).max(heartbeat).min(most);
    usual_bend_ += (bend.min(most / 2) - usual_bend_) * RangeActivity::period_s / usual_over_s;
    return least;
  }

  void measure(const EchoProfile& profile) {
    const auto rows = window_.all();
    const Index count = rows.rows() - 2;
    const auto speeds = rows.bottomRows(count) - rows.middleRows(1, count);
    const auto bends = speeds - rows.middleRows(1, count) + rows.topRows(count);
    const auto newest = rows.bottomRows(block_);
    const Signal bend = mean_power(bends.bottomRows(block_));
    const double noise = noise_floor(bend);

    RangeActivity activity{profile.time, profile.axis, profile.zone};
    activity.echo = newest.row(0);
    for (Index row = 1; row < block_; ++row) activity.echo += newest.row(row);
    activity.echo *= 1 / static_cast<double>(block_);
    activity.strength = body_share_() * strongest_nearby(mean_power(newest));
    activity.noise = noise;
    activity.jitter_rad = profile.jitter_rad;
    activity.sidelobe_share = sidelobe_share_();
    activity.cleaned = std::exchange(was_cleaned_, false);

    // A deep breath is large but smooth, a heartbeat rough but small. A movement is both.
    constexpr double most_turn_rad = 1.57;  // noise-like echoes reach the square root of 3
    const double turn = std::min(fastest_chest_() / profile.rate_hz, most_turn_rad);
    const Signal roughness =
        dsp::smooth((count == block_ ? bend : mean_power(bends)) - bend_noise * noise -
                        turn * turn * (mean_power(speeds) - speed_noise * noise),
                    1);
    const Signal least = least_movement(bend, activity.strength);
    const auto is_movement = bend > 10 * bend_noise * noise && bend > least && roughness > 0;
    activity.movement = is_movement.select(bend, 0);
    drop_edge_flicker(activity.movement);

    sway_.measure(activity);
    // Bridged frames and drift make the noise less than white.
    const double white = noise / static_cast<double>(block_);
    activity.sway_noise = std::clamp(1.4 * lower_quartile(activity.sway), white, 2.5 * white);
    activity_.send(std::move(activity));
  }

  dsp::SlidingWindow<std::complex<double>> window_;
  Index block_ = 0;
  double until_due_s_ = 0;
  dsp::SlidingWindow<double> floors_;
  Signal usual_bend_;
  bool was_cleaned_ = false;

  SwayMeter sway_;
};

const Registration<RangeActivityStage> registration{
    "range_activity", "Tells, for each distance, the sway of a chest from movement and noise."};

}  // namespace
}  // namespace vitals::range_activity_stage
