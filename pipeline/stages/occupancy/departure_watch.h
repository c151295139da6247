#pragma once

#include <optional>

#include "pipeline/beds/phase_machine.h"
#include "pipeline/stages/occupancy/patient_track.h"
#include "pipeline/stages/occupancy/resting_echoes.h"

namespace vitals {

// Decides who it was that walked away from the bed. It was the patient only if nothing stirs in
// the bed, its echo is not that of the patient at rest, and one of these holds:
//  - its echo is that of the empty bed again;
//  - the patient breathed until they got up, and the walk followed. With someone else at the
//    bedside it must have followed soon, since the one who got up may have been they.
class DepartureWatch {
 public:
  DepartureWatch() = default;
  // `empty_bed` is the echo from before the person came, or has no bins.
  explicit DepartureWatch(dsp::ComplexSignal empty_bed) : empty_bed_(std::move(empty_bed)) {}

  void add(const Walk& walk, double chest_m, double travel_m);
  // Call for each block in which the patient has a place.
  BedFinding update(const SignsOfLife& signs, const PatientTrack& patient, const Company& company);

  const std::optional<Walk>& judged_walk() const { return judged_walk_; }
  const RestingEchoes& resting() const { return resting_; }

 private:
  struct Rising {
    FrameTime began{};
    FrameTime latest{};
    double after_breath_s = 0;
    bool had_stopped = false;     // breathing, before it
    bool may_be_arrival = false;  // of a visitor, since whose coming no breath was seen
    bool in_company = false;
  };
  struct Exit {
    Walk walk{};
    bool began_with_breath = false;  // of a patient who seemed to be alone
    bool went_far = false;
    bool is_announced = false;
    double quiet_s = 0;
    double stirring_s = 0;
    double open_s = 0;  // since the last step
  };

  void watch_rising(const SignsOfLife& signs, const PatientTrack& patient, const Company& company);
  BedFinding judge(const SignsOfLife& signs, const PatientTrack& patient, const Company& company);
  BedFinding judge_still_bed(const SignsOfLife& signs, const PatientTrack& patient) const;
  bool patient_got_up(FrameTime now, double unseen_s) const;

  dsp::ComplexSignal empty_bed_;
  RestingEchoes resting_;
  std::optional<Rising> rising_;
  std::optional<Exit> exit_;
  std::optional<Walk> judged_walk_;
  std::optional<FrameTime> latest_walk_;
  double nearest_m_ = 0;  // that it has come to the chest
  bool breathed_in_company_ = false;
  bool is_alone_and_alive_ = false;
  double moving_s_ = 0;  // in the bed, with no break
};

}  // namespace vitals
