#pragma once

#include <optional>

#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// Reads one RangeActivity for what it says about people.
class SignsOfLife {
 public:
  // `background` is the power with which lifeless things sway in each bin, or has no bins.
  SignsOfLife(const RangeActivity& activity, double threshold_db,
              const dsp::Signal& background = {});

  const RangeActivity& activity() const { return activity_; }
  // The bins of a body at this distance.
  BinSpan body_at(double distance_m) const;
  bool in_zone(double distance_m) const;
  // The zone, without the last bins if they hold only the skirt of someone beyond it.
  BinSpan zone_clear_of_neighbours() const;

  double score_db(BinSpan span) const;
  // Whether something sways as much as a breathing chest does.
  bool breathes(BinSpan span) const { return score_db(span) >= threshold_db_; }
  // Whether it sways no more than a curtain may.
  bool is_faint(BinSpan span) const;
  // Whether anything sways beyond the background, be it only a heartbeat.
  bool stirs(BinSpan span) const;
  bool settled(BinSpan span) const;
  // 0 at rest, 0.5 where a movement begins to hide the chest, and towards 1 beyond.
  double motion_level(BinSpan span) const;
  // Echoes trail a person, so this is the nearest strong peak and not the strongest.
  std::optional<double> nearest_chest_m(BinSpan span) const;

 private:
  const RangeActivity& activity_;
  double threshold_db_;
  dsp::Signal sway_;
  Eigen::ArrayX<bool> stirs_;
  dsp::Signal score_;
};

}  // namespace vitals
