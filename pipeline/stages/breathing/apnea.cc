#include <algorithm>
#include <optional>
#include <utility>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/breathing/breath_depth.h"
#include "pipeline/stages/breathing/breath_doubt.h"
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
constexpr FrameTime hidden_after_movement = 8s;
constexpr int warm_up_s = 2;
constexpr double folding_memory_s = 15;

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
      subject.is_hidden || subject.presence.phase == BedPhase::unseen ? restart() : recall({});
      state_.send({now});
      return;
    }
    doubt_.update(subject.whose, now);
    if (subject.whose.shifted_at > shifted_at_) {
      shifted_at_ = subject.whose.shifted_at;
      note_new_posture();
    }
    count_second(subject, now);
    if (const ChestMotion* motion = motion_.latest()) {
      watch_for_freezing(*motion, now);
      look_for_breath(*motion, now);
    }
    const bool is_hidden = note_turn(subject, now);

    BreathState state{now, {.pause_s = pause_s_, .usual_depth = depth_.usual()}, resumed_};
    Breathing& breathing = state.breathing;
    breathing.is_masked = !is_frozen_ && doubt_.masks(has_stopped(), now);
    breathing.is_paradoxical = subject.whose.is_paradoxical;
    const bool may_be_gone = subject.presence.phase == BedPhase::maybe_gone ||
                             (subject.presence.phase == BedPhase::leaving && !was_apnea_);
    const bool can_tell = !is_frozen_ && !breathing.is_masked && !may_be_gone;
    if (can_tell && (has_stopped() ? !is_hidden : breath_seen_)) breathing.apnea = has_stopped();
    was_apnea_ = breathing.apnea == true;
    if (breathing.apnea) breathing.depth_share = share_.share();
    breathing.depth_before_fading = share_.depth_before_fading();
    state_.send(state);
  }

  bool has_stopped() const { return pause_s_ >= shortest_apnea_s; }

  // While someone else moves at the bed, neither a breath nor a pause can be seen.
  void count_second(const Subject& subject, FrameTime now) {
    const bool is_watched =
        !subject.whose.is_shared || to_seconds(now - subject.still_since) > Strokes::longest_s;
    if ((++seconds_watched_ > warm_up_s && is_watched) || has_stopped()) pause_s_ += 1;
    if (subject.presence.phase != BedPhase::maybe_gone) return;
    pause_s_ = 0;
    breath_seen_ = false;
  }

  // A twitch says nothing about breathing. Someone who turns over is given the benefit of the
  // doubt, unless they had stopped breathing or are not alone: then it may be a nurse who is moving
  // them. Returns whether the turn still hides the chest.
  bool note_turn(const Subject& subject, FrameTime now) {
    if (subject.moved_for_s <= longest_twitch_s) return false;
    if (subject.still_since != turned_at_) {
      turned_at_ = subject.still_since;
      note_new_posture();
      if (pause_s_ < shortest_apnea_s + longest_twitch_s && !subject.whose.is_shared) {
        pause_s_ = std::min(pause_s_, to_seconds(now - turned_at_));
        doubt_.note_own_breath(turned_at_, now);
      }
    }
    return now - turned_at_ < hidden_after_movement;
  }

  void note_new_posture() {
    depth_.relearn();
    share_.note_turn();
  }

  void restart() override {
    seconds_watched_ = 0;
    share_.note_turn();  // the sensor may have been set up anew
  }

  void recall(const Memory& memory) override {
    const bool occupied = memory.occupancy == Occupancy::occupied;
    depth_ = BreathDepth(occupied ? memory.usual_breath_depth : 0);
    share_ = DepthShare(occupied ? memory.depth_before_fading : 0);
    folding_ = 1;
    pause_s_ = occupied ? memory.breath_pause_s : 0;
    seconds_watched_ = 0;
    breath_seen_ = is_frozen_ = false;
    was_apnea_ = has_stopped();
    doubt_ = {};
  }

  void look_for_breath(const ChestMotion& motion, FrameTime now) {
    const double noise = noise_stroke(motion, max_bpm_());
    const double margin = pause_s_ >= shortest_apnea_s - 2 ? margin_to_end : 1;
    const double share = least_share_() * folding_;
    const Strokes strokes = find_strokes(
        motion, margin * std::max(noise, depth_.threshold(share, motion.least_breath)), max_bpm_());
    compare_depth(strokes.largest, motion);
    if (strokes.latest && note_breath(*strokes.latest, now) &&
        motion.duration_s() > 2 * Strokes::longest_s) {
      depth_.add(strokes.largest);
      folding_ += (folding_of(motion) - folding_) / folding_memory_s;
    }
    // Small breaths teach nothing of what is usual, or they would let in ever smaller ones.
    const double least = (pause_s_ >= long_apnea_s ? margin_to_end : 1) *
                         std::max(noise, depth_.small_threshold(share, motion.least_breath));
    if (pause_s_ <= Strokes::longest_s || strokes.largest <= least) return;
    if (const auto latest = latest_small_breath(motion, least)) note_breath(*latest, now);
  }

  void compare_depth(double depth, const ChestMotion& motion) {
    if (is_frozen_) {
      share_.note_turn();
    } else if (doubt_.is_mixed() || motion.duration_s() <= 2 * Strokes::longest_s) {
      share_.note_stir();
    } else if (breath_seen_ || pause_s_ >= shortest_apnea_s) {
      share_.add(depth, pause_s_ >= shortest_apnea_s);
    }
  }

  // Returns whether it is news of the patient. Motion that may be another's ends no apnea.
  bool note_breath(FrameTime time, FrameTime now) {
    const double since_s = to_seconds(now - time);
    if (!doubt_.is_own(time, has_stopped())) {
      doubt_.note_doubtful_breath(time);
      if (!has_stopped()) pause_s_ = std::min(pause_s_, since_s);
      return false;
    }
    if (doubt_.note_own_breath(time, now)) resumed_ = time;
    if (since_s >= pause_s_ && breath_seen_) return false;
    if (has_stopped()) resumed_ = time;
    pause_s_ = std::min(pause_s_, since_s);
    breath_seen_ = true;
    return true;
  }

  // A living chest never gives one value. The belt is off or the instrument has hung, so nothing
  // can be said. But a pause that was seen before the trace froze goes on.
  void watch_for_freezing(const ChestMotion& motion, FrameTime now) {
    if (motion.is_frozen) {
      is_frozen_ |= !has_stopped();
    } else if (std::exchange(is_frozen_, false)) {
      pause_s_ = 0;
      resumed_ = now;
      breath_seen_ = false;
    }
  }

  BreathDepth depth_;
  DepthShare share_;
  BreathDoubt doubt_;
  double pause_s_ = 0;  // counts only time in which the chest was watched
  double folding_ = 1;  // of this person's breaths
  int64_t seconds_watched_ = 0;
  bool breath_seen_ = false;
  bool was_apnea_ = false;
  bool is_frozen_ = false;
  FrameTime turned_at_{};
  FrameTime shifted_at_{};
  FrameTime resumed_{};
};

const Registration<Apnea> registration{"apnea",
                                       "Times the pause since the last breath, and compares the "
                                       "depth of the last breaths with the patient's usual depth."};

}  // namespace
}  // namespace vitals::apnea_stage
