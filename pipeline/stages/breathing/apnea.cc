#include <algorithm>
#include <optional>
#include <utility>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/breathing/breath_depth.h"
#include "pipeline/stages/breathing/depth_share.h"
#include "pipeline/stages/breathing/small_breaths.h"
#include "pipeline/stages/breathing/strokes.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::apnea_stage {
namespace {

using namespace std::chrono_literals;

constexpr double long_apnea_s = 20;
constexpr double margin_to_end = 1.35;  // it takes more to end a pause than to prevent one
constexpr double twitch_s = 2.5;
constexpr FrameTime hidden_after_movement = 8s;
constexpr int warm_up_s = 2;
constexpr double restless_times_quiet = 2.5;
constexpr FrameTime comes_off_within = 8s;  // of restless motion

class Apnea final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<Subject> subject_{this, "subject", "Whether anyone is there, and their movements."};
  Output<BreathState> state_{this, "state", "One a second."};
  Parameter<> least_share_{this,
                           {"least_share", "", 0.15, 0.05, 0.5,
                            "A breath is at least this share of the person's usual one."}};
  Parameter<> max_bpm_{
      this, {"max_bpm", "/min", 60.0, 20, 120, "Much faster motion is taken for a heartbeat."}};

  void tick(FrameTime now) override {
    const Subject subject = subject_.latest_or({});
    if (!subject.occupied()) {
      subject.is_hidden ? restart() : recall({});
      state_.send({now});
      return;
    }
    if (++seconds_watched_ > warm_up_s || pause_s_ >= shortest_apnea_s) pause_s_ += 1;
    if (const ChestMotion* motion = motion_.latest()) {
      watch_for_detachment(*motion, subject, now);
      look_for_breath(*motion, now);
    }

    // A twitch says nothing about breathing. Someone who turns over is given the benefit of the
    // doubt, unless they had stopped breathing: then it may be a nurse who is moving them.
    const bool turned = subject.moved_for_s > twitch_s;
    if (turned && subject.still_since != turned_at_) {
      turned_at_ = subject.still_since;
      depth_.relearn();
      share_.note_turn();
      if (pause_s_ < shortest_apnea_s + twitch_s)
        pause_s_ = std::min(pause_s_, to_seconds(now - turned_at_));
    }

    BreathState state{now, {.pause_s = pause_s_, .usual_depth = depth_.usual()}, resumed_};
    const bool stopped = pause_s_ >= shortest_apnea_s;
    const bool hidden = turned && now - turned_at_ < hidden_after_movement;
    if (!detached_ && (stopped ? !hidden : breath_seen_)) state.breathing.apnea = stopped;
    if (state.breathing.apnea) state.breathing.depth_share = share_.share();
    state.breathing.depth_before_fading = share_.depth_before_fading();
    state_.send(state);
  }

  void restart() override {
    seconds_watched_ = 0;
    share_.note_turn();  // the sensor may have been set up anew
  }

  void recall(const Memory& memory) override {
    const bool occupied = memory.occupancy == Occupancy::occupied;
    depth_ = BreathDepth(occupied ? memory.usual_breath_depth : 0);
    share_ = DepthShare(occupied ? memory.depth_before_fading : 0);
    pause_s_ = occupied ? memory.breath_pause_s : 0;
    seconds_watched_ = 0;
    breath_seen_ = detached_ = false;
  }

  void look_for_breath(const ChestMotion& motion, FrameTime now) {
    const double noise = noise_stroke(motion, max_bpm_());
    const double margin = pause_s_ >= shortest_apnea_s - 2 ? margin_to_end : 1;
    const Strokes strokes = find_strokes(
        motion, margin * std::max(noise, depth_.threshold(least_share_(), motion.least_breath)),
        max_bpm_());
    compare_depth(strokes.largest, motion);
    if (strokes.latest && note_breath(*strokes.latest, now)) {
      if (strokes.largest > restless_times_quiet * depth_.quiet()) restless_at_ = now;
      if (motion.duration_s() > 2 * Strokes::longest_s) depth_.add(strokes.largest);
    }
    // Small breaths teach nothing of what is usual, or they would let in ever smaller ones.
    const double least =
        (pause_s_ >= long_apnea_s ? margin_to_end : 1) *
        std::max(noise, depth_.small_threshold(least_share_(), motion.least_breath));
    if (pause_s_ <= Strokes::longest_s || strokes.largest <= least) return;
    if (const auto latest = latest_small_breath(motion, least)) note_breath(*latest, now);
  }

  void compare_depth(double depth, const ChestMotion& motion) {
    if (detached_) {
      share_.note_turn();
    } else if (motion.duration_s() <= 2 * Strokes::longest_s) {
      share_.note_stir();
    } else if (breath_seen_ || pause_s_ >= shortest_apnea_s) {
      share_.add(depth, pause_s_ >= shortest_apnea_s);
    }
  }

  // Returns whether it is news.
  bool note_breath(FrameTime time, FrameTime now) {
    const double since_s = to_seconds(now - time);
    if (since_s >= pause_s_ && breath_seen_) return false;
    if (pause_s_ >= shortest_apnea_s) resumed_ = time;
    pause_s_ = std::min(pause_s_, since_s);
    breath_seen_ = true;
    return true;
  }

  // A trace that freezes as the person moves about is a belt that has come off. One that freezes
  // at rest may be an instrument that hides small changes, so it still counts as a pause.
  void watch_for_detachment(const ChestMotion& motion, const Subject& subject, FrameTime now) {
    if (motion.is_frozen) {
      if (subject.moved_for_s > 0) restless_at_ = std::max(restless_at_, {subject.still_since});
      detached_ |=
          pause_s_ < shortest_apnea_s && restless_at_ && now - *restless_at_ < comes_off_within;
    } else if (std::exchange(detached_, false)) {
      pause_s_ = 0;
      resumed_ = now;
      breath_seen_ = false;
    }
  }

  BreathDepth depth_;
  DepthShare share_;
  double pause_s_ = 0;  // counts only time in which the chest was watched
  int64_t seconds_watched_ = 0;
  bool breath_seen_ = false;
  bool detached_ = false;
  std::optional<FrameTime> restless_at_;
  FrameTime turned_at_{};
  FrameTime resumed_{};
};

const Registration<Apnea> registration{"apnea",
                                       "Times the pause since the last breath, and sizes the last "
                                       "breaths, against this person's own."};

}  // namespace
}  // namespace vitals::apnea_stage
