#include <algorithm>
#include <array>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/occupancy/arrival_watch.h"
#include "pipeline/stages/occupancy/departure_watch.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::occupancy_stage {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime longest_lull = 4s;  // within one movement
constexpr FrameTime free_to_shift_for = 20s;
constexpr double furthest_shift_m = 0.6;
constexpr double longest_blink_s = 2;
constexpr double quiet_room_s = 3;

class OccupancyStage final : public Stage {
  Input<RangeActivity> activity_{this, "activity", "Sway and movement by distance."};
  Input<Walk> walks_{this, "walks", "Without them, only an operator can vacate the bed.",
                     Wiring::optional};
  Output<Subject> subject_{this, "subject", "One a second."};
  Parameter<> threshold_db_{
      this, {"threshold_db", "dB", 10.0, 3, 60, "Score that a breathing chest must reach."}};
  Parameter<> dwell_s_{
      this, {"dwell_s", "s", 8.0, 2, 120, "How long it must do so for the bed to be occupied."}};
  Parameter<> travel_m_{
      this, {"travel_m", "m", 0.6, 0.5, 3, "How far from the bed a walk must lead to be an exit."}};
  Parameter<> first_look_s_{this,
                            {"first_look_s", "s", 20.0, 15, 600,
                             "A room that is still for this long from the start is vacant."}};

  void process() override {
    for (const Walk& walk : walks_.fresh()) {
      if (!now_.occupied()) {
        arrival_.add(walk, travel_m_());
      } else if (chest_m_) {
        departure_.add(walk, *chest_m_, travel_m_());
      }
    }
    for (const RangeActivity& activity : activity_.fresh()) {
      const SignsOfLife signs(activity, threshold_db_());
      const BinSpan watched = chest_m_ ? signs.body_at(*chest_m_) : activity.zone;
      has_range_ = activity.axis.step_m > 0;
      now_.noise = activity.noise;
      unseen_s_ = 0;
      now_.presence.score_db = signs.score_db(watched);
      note_motion(activity.time, signs.motion_level(watched));
      now_.occupied() ? watch_bed(signs) : watch_room(signs);
    }
  }

  void tick(FrameTime now) override {
    now_.time = now;
    now_.presence.threshold_db = threshold_db_();
    now_.motion_level = std::ranges::max(motion_levels_);
    now_.distance_m = distance();
    unseen_s_ += 1;
    Subject subject = now_;
    subject.is_hidden = unseen_s_ > longest_blink_s;
    if (subject.is_hidden) subject.presence = {.threshold_db = threshold_db_()};
    subject_.send(subject);
  }

  void restart() override {
    arrival_ = {};
    departure_.forget_echoes();
    empty_room_.resize(0);
    unseen_s_ = watched_s_ = quiet_s_ = 0;
  }

  void recall(const Memory& memory) override {
    become(memory.occupancy,
           memory.occupancy == Occupancy::occupied ? memory.distance_m : std::nullopt);
  }

  void become(Occupancy occupancy, std::optional<double> chest_m) {
    now_.presence.occupancy = occupancy;
    now_.presence.departure_seen = someone_left_ = false;
    quiet_s_ = 0;
    chest_m_ = chest_m;
    arrival_ = {};
    departure_ = DepartureWatch(std::exchange(empty_room_, {}));
  }

  void vacate() {
    now_.presence.occupancy = Occupancy::vacant;
    now_.presence.departure_seen = someone_left_;
  }

  Vital distance() const {
    if (!has_range_) return {};
    if (!chest_m_) return Vital::missing(Status::weak_signal);
    // With no sign of life it is where the person was last seen.
    const double margin_db = now_.presence.score_db - threshold_db_();
    return Vital::measured(*chest_m_, std::clamp(0.75 + margin_db / 40, 0.5, 1.0));
  }

  void note_motion(FrameTime time, double level) {
    std::shift_left(motion_levels_.begin(), motion_levels_.end(), 1);
    motion_levels_.back() = level;
    if (level < moving_level) return;
    if (time - now_.still_since > longest_lull) now_.moved_for_s = 0;
    now_.moved_for_s += RangeActivity::period_s;
    now_.still_since = time;
  }

  void watch_room(const SignsOfLife& signs) {
    if (const auto chest_m = arrival_.update(signs, dwell_s_())) {
      become(Occupancy::occupied, chest_m);
      return;
    }
    // What stirs too faintly for a breath may be the heart of someone who has stopped breathing.
    const BinSpan zone = signs.activity().zone;
    watched_s_ += RangeActivity::period_s;
    const bool quiet = signs.settled(zone) && !signs.stirs(zone);
    quiet_s_ =
        std::clamp(quiet_s_ + (quiet ? 1 : -2) * RangeActivity::period_s, 0.0, 2 * quiet_room_s);
    if (!quiet || quiet_s_ < quiet_room_s || watched_s_ < first_look_s_()) return;
    vacate();
    empty_room_ = signs.activity().echo;
  }

  void watch_bed(const SignsOfLife& signs) {
    if (chest_m_ && departure_.has_left(signs, *chest_m_)) {
      // If something else seems to breathe in the zone, the one who left may have been a visitor.
      const bool is_alone = !signs.nearest_chest_m(signs.activity().zone);
      become(Occupancy::unknown, std::nullopt);
      someone_left_ = true;
      if (is_alone) vacate();
      now_.still_since = signs.activity().time;
      return;
    }
    follow_chest(signs);
  }

  // A chest gets to a new place only by moving. Otherwise the watch would pass from a sleeper who
  // has stopped breathing to any visitor.
  void follow_chest(const SignsOfLife& signs) {
    const RangeActivity& activity = signs.activity();
    if (!chest_m_) {
      chest_m_ = signs.nearest_chest_m(activity.zone);
      return;
    }
    auto seen_m = signs.nearest_chest_m(activity.around(*chest_m_, 0.15));
    const bool just_moved =
        now_.moved_for_s >= 1 && activity.time - now_.still_since < free_to_shift_for;
    if (!seen_m && just_moved) {
      seen_m = signs.nearest_chest_m(activity.around(*chest_m_, furthest_shift_m));
    }
    if (seen_m && signs.in_zone(*seen_m)) {
      *chest_m_ += (just_moved ? 0.3 : 0.02) * (*seen_m - *chest_m_);
    }
  }

  Subject now_;
  std::optional<double> chest_m_;
  bool has_range_ = true;
  bool someone_left_ = false;
  std::array<double, 4> motion_levels_{};
  double unseen_s_ = 0;
  double watched_s_ = 0;
  double quiet_s_ = 0;
  dsp::ComplexSignal empty_room_;
  ArrivalWatch arrival_;
  DepartureWatch departure_;
};

const Registration<OccupancyStage> registration{
    "occupancy",
    "Finds the chest and decides whether the bed is occupied. Lasting signs of life occupy it; "
    "only a departure that was seen vacates it."};

}  // namespace
}  // namespace vitals::occupancy_stage
