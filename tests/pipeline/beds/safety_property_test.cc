#include <random>

#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;

constexpr int seconds_per_seed = 40'000;
constexpr int longest_doubt_s = 125;  // the delay of no_signal, and the deadline of a reading
constexpr int longest_high_silence_s = 112;
constexpr int pause_length_s = 60;

// What a sensor does for a spell.
enum class Spell {
  sleeping,
  apnea,
  moving,
  warming_up,
  sees_nobody,
  no_verdict,
  no_rates,
  probe_off,
  pulseless,
  silent,
  failing,
  departed,
  masked,
  knocked_aside,
  maybe_gone,
  leaving,
  choking,
  count
};

// Throws random readings, commands, faults, restores and settings at a bed. It judges the bed only
// by what went in and what came out.
class SafetyProperty : public NightBench, public testing::WithParamInterface<unsigned> {
 protected:
  unsigned pick(unsigned count) { return random_() % count; }

  void run_one_second() {
    may_end_apnea_ = false;
    now = now + 1s;
    frame_time += 1s;
    if (pick(25) == 0) disturb();
    if (is_watched_) {
      for (const auto& [id, sensor] : settings.sensors) hear(id, sensor.kind);
    }
    bed.tick(now);
  }

  void check_stillness_is_not_absence() {
    if (!is_somebody_there_) return;
    ++occupied_s;
    ASSERT_NE(bed.view().occupancy, Occupancy::vacant);
    ASSERT_NE(bed.view().last_known_occupancy, Occupancy::vacant);
  }

  void check_doubt_is_not_quiet() {
    const BedView view = bed.view();
    const bool is_measured =
        view.vitals[heart_rate_vital].value || view.vitals[respiration_rate_vital].value;
    const auto is_loud = [](const Alert& each) {
      return each.state == AlertState::active &&
             (each.priority != AlertPriority::low || each.subject.type == "breathing_masked");
    };
    const bool is_told = std::ranges::any_of(bed.state().open_alerts(), is_loud) ||
                         std::ranges::any_of(alert_events(), is_loud, &AlertEvent::alert);
    const bool is_owed = is_somebody_there_ || view.last_known_occupancy == Occupancy::occupied;
    quiet_s_ = is_owed && !is_measured && !is_told && !is_handed_over_ && !is_in_standby()
                   ? quiet_s_ + 1
                   : 0;
    doubtful_s += quiet_s_ > 0 ? 1 : 0;
    ASSERT_LE(quiet_s_, longest_doubt_s);
  }

  void check_an_apnea_ends_for_a_reason_and_keeps_sounding() {
    const Alert apnea = alert("apnea");
    const bool is_active = apnea.id != 0 && apnea.state == AlertState::active;
    ASSERT_TRUE(is_active || !had_apnea_ || may_end_apnea_ || frame_time - breath_seen_at_ <= 3s);
    had_apnea_ = is_active;
    apnea_s += is_active ? 1 : 0;
    silenced_s_ = is_active && (apnea.acknowledgement || apnea.pause) ? silenced_s_ + 1 : 0;
    ASSERT_LE(silenced_s_, longest_high_silence_s);
  }

  // Nothing but a person's word begins one, and nothing makes it last longer than they said.
  void check_a_standby_ends_in_time() {
    if (!bed.state().care.standby) return;
    ++standby_s;
    ASSERT_LT(frame_time, standby_end_);
  }

  int standby_s = 0;
  int occupied_s = 0;
  int doubtful_s = 0;
  int apnea_s = 0;

 private:
  struct Script {
    Spell spell{};
    unsigned left_s = 0;
    int pause_s = 0;
  };

  static Reading reading_of(const Script& script, bool is_chest) {
    switch (script.spell) {
      case Spell::sleeping:
        return is_chest ? sleeping() : rates_only();
      case Spell::apnea:
        return is_chest ? not_breathing(10 + script.pause_s) : rates_only(150);
      case Spell::moving:
        return moving();
      case Spell::sees_nobody:
        return is_chest ? nobody_seen() : warming_up();
      case Spell::no_verdict:
        return rates_only();
      case Spell::no_rates:
        return without_rates(Status::weak_signal, {Occupancy::occupied},
                             is_chest ? Breathing{.apnea = false} : Breathing{});
      case Spell::probe_off:
        return is_chest ? warming_up() : probe_is_off();
      case Spell::pulseless:
        return is_chest ? warming_up() : pulseless();
      case Spell::departed:
        return is_chest ? departed() : probe_is_off();
      case Spell::masked:
        return is_chest ? masked() : warming_up();
      case Spell::knocked_aside:
        return is_chest ? knocked_aside() : warming_up();
      case Spell::maybe_gone:
        return is_chest ? in(BedPhase::maybe_gone, warming_up()) : warming_up();
      case Spell::leaving:
        return is_chest ? in(BedPhase::leaving, moving()) : moving();
      case Spell::choking:
        return is_chest ? choking() : rates_only();
      default:
        return warming_up();
    }
  }

  void hear(const std::string& id, SensorKind kind) {
    Script& script = scripts_[id];
    if (script.left_s == 0) {
      script = {static_cast<Spell>(pick(static_cast<unsigned>(Spell::count))),
                1 + pick(pick(2) == 0 ? 6 : 300)};
    }
    --script.left_s;
    ++script.pause_s;
    if (script.spell == Spell::failing) unplug(id);
    if (script.spell == Spell::failing || script.spell == Spell::silent) return;
    Reading reading = reading_of(script, sees_chest(kind));
    reading.time = frame_time;
    // Once a departure was seen, only a sensor of the chest can take that back.
    if (reading.presence.departure_seen) has_left_ = true;
    if (reading.presence.occupancy == Occupancy::occupied && sees_chest(kind)) has_left_ = false;
    is_somebody_there_ =
        !has_left_ && (is_somebody_there_ || reading.presence.occupancy == Occupancy::occupied);
    if (reading.breathing.apnea == false) breath_seen_at_ = frame_time;
    may_end_apnea_ |= reading.presence.departure_seen;
    bed.on_reading(id, reading, now, now);
    if (has_left_ && bed.state().is_vacant()) quiet_s_ = 0;
  }

  void answer_an_alert() {
    const std::vector<Alert> open = bed.state().open_alerts();
    if (open.empty()) return;
    const Alert& seen = open[pick(open.size())];
    if (seen.subject.type == "apnea") silenced_s_ = 0;
    if (pick(3) == 0) {
      if (!seen.acknowledgement)
        bed.pause({seen.id, seen.occurrence_count}, "a", pause_length_s, now);
      return;
    }
    const bool has_chest_sensor =
        is_watched_ && std::ranges::any_of(settings.sensors, [](const auto& each) {
          return sees_chest(each.second.kind);
        });
    may_end_apnea_ |= !has_chest_sensor;
    is_handed_over_ |= seen.subject.type == "bed_unwatched";
    bed.acknowledge({seen.id, seen.occurrence_count}, "a", now);
  }

  bool is_in_standby() const { return bed.state().care.standby.has_value(); }

  void do_paperwork() {
    if (pick(3) == 0) {
      const unsigned length_s = 1 + pick(200);
      bed.begin_standby({"washing", length_s, pick(2) == 0}, "a", now);
      standby_end_ = frame_time + std::chrono::seconds(length_s);
      may_end_apnea_ = true;
    } else if (bed.state().care.stay) {
      // What no sensor can confirm just now is not raised anew, but its doubt has its own alert.
      may_end_apnea_ |= bed.view().breathing.apnea != true;
      bed.discharge({.is_forced = true}, "a", now);
    } else {
      bed.admit({.stay_id = std::to_string(frame_time.count())}, "a", now);
    }
  }

  void reconfigure() {
    const std::array<std::pair<const char*, SensorKind>, 5> all{{{"a", SensorKind::uwb},
                                                                 {"b", SensorKind::uwb},
                                                                 {"b", SensorKind::sonar},
                                                                 {"face", SensorKind::camera},
                                                                 {"finger", SensorKind::ppg}}};
    settings = {.usual = {default_alert_rules(all_profiles.at(pick(all_profiles.size())))}};
    for (const auto& [id, kind] : all) {
      if (pick(3) == 0) settings.sensors[id] = {kind};
    }
    is_watched_ = !settings.sensors.empty();
    is_handed_over_ &= !is_watched_;
    carry_on();
  }

  // As the daemon does after a start and after a change.
  void carry_on() { is_watched_ ? bed.watch(settings, now) : bed.stop_watching(now); }

  void restore(BedState state) {
    now = now + std::chrono::seconds(pick(4) == 0 ? pick(600) : pick(3));
    if (pick(10) == 0) now.wall -= 5h;
    state.resume_at(now.wall);
    bed = Bed(std::move(state), ids, now);
    carry_on();
  }

  void disturb() {
    const unsigned choice = pick(100);
    if (choice < 10 && is_watched_) return do_paperwork();
    if (choice < 45) return answer_an_alert();
    if (choice < 80) return restore(bed.state());
    if (choice < 95) return reconfigure();
    may_end_apnea_ = true;
    quiet_s_ = 0;  // the daemon's own alert says that the state was lost, or a person has looked
    if (choice < 98 || !is_watched_) return restore({.forgotten = true});
    bed.declare_empty("a", now);
    is_somebody_there_ = has_left_ = false;
  }

  std::mt19937 random_{GetParam()};
  std::map<std::string, Script> scripts_;
  bool is_watched_ = true;
  bool is_somebody_there_ = false;
  bool has_left_ = false;
  bool is_handed_over_ = false;  // a person has been told that the bed has no sensor
  bool had_apnea_ = false;
  bool may_end_apnea_ = false;
  FrameTime breath_seen_at_{};
  FrameTime standby_end_{};
  int quiet_s_ = 0;
  int silenced_s_ = 0;
};

TEST_P(SafetyProperty, HoldsAtEverySecond) {
  for (int second = 0; second < seconds_per_seed; ++second) {
    run_one_second();
    check_stillness_is_not_absence();
    check_doubt_is_not_quiet();
    check_an_apnea_ends_for_a_reason_and_keeps_sounding();
    check_a_standby_ends_in_time();
    ASSERT_FALSE(HasFatalFailure()) << "at second " << second;
  }
  // Or the run would have shown nothing.
  EXPECT_GT(occupied_s, 10'000);
  EXPECT_GT(doubtful_s, 500);
  EXPECT_GT(apnea_s, 500);
  EXPECT_GT(standby_s, 500);
}

INSTANTIATE_TEST_SUITE_P(Seeds, SafetyProperty, testing::Range(1U, 9U));

}  // namespace
}  // namespace vitals::test
