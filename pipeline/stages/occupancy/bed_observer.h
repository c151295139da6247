#pragma once

#include "pipeline/stages/occupancy/arrival_watch.h"
#include "pipeline/stages/occupancy/departure_watch.h"
#include "pipeline/stages/occupancy/vacancy_watch.h"
#include "pipeline/stages/occupancy/view_watch.h"

namespace vitals {

struct ObserverSettings {
  double threshold_db = 0;
  double dwell_s = 0;
  double travel_m = 0;
  double first_look_s = 0;
  dsp::PackedRows::Precision history_precision{};
};

// Follows the people that one sensor sees, and gives the bed's phase machine what it finds. Each
// phase asks the watches that can end it.
class BedObserver {
 public:
  void add(const Walk& walk, const ObserverSettings& settings);
  void add(const RangeActivity& activity, const ObserverSettings& settings);
  // There was a break in the signal.
  void resume();
  void recall(const Memory& memory);

  // All but its time, and whether it is hidden.
  Subject subject(const ObserverSettings& settings) const;

 private:
  bool has_patient() const { return occupancy_in(phase_) == Occupancy::occupied; }
  // They have only just come, and their breath has not been learnt.
  bool is_newcomer() const { return newcomer_until_s_ > 0; }
  void apply(BedFinding finding);
  void admit(std::optional<double> chest_m);

  BedFinding watch_empty_bed(const SignsOfLife& signs, const ObserverSettings& settings);
  BedFinding watch_patient(const SignsOfLife& signs);
  BedFinding watch_for_return(const SignsOfLife& signs, const ObserverSettings& settings);
  BedFinding watch_changed_view(const SignsOfLife& signs, const ObserverSettings& settings);
  std::optional<double> other_chest_m(const SignsOfLife& signs, bool has_left) const;
  void follow_people(const SignsOfLife& signs);
  bool is_patients_place(double distance_m) const;
  bool may_be_visitor(const SignsOfLife& signs) const;
  double nearest_person_m(const RangeActivity& activity) const;

  BedPhase phase_ = BedPhase::unknown;
  EchoHistory history_;
  Stillness stillness_;
  Surroundings surroundings_;
  PatientTrack patient_;
  OtherTracks others_;
  Company company_;
  ArrivalWatch arrival_;
  VacancyWatch vacancy_;
  DepartureWatch departure_;
  ViewWatch view_;

  bool has_watched_ = false;
  bool has_range_ = true;
  bool departure_seen_ = false;
  bool had_patient_ = false;  // when the view changed
  int blocks_ = 0;
  double newcomer_until_s_ = 0;  // of watched time
  double alive_s_ = 0;           // in a bed whose patient may have gone
  double score_db_ = 0;
  double noise_ = 0;
};

}  // namespace vitals
