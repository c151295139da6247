#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/moment.h"
#include "pipeline/core/provenance.h"

// Episodes as values. proto/vitals/v1/episode.proto says what each kind means.
namespace vitals {

enum class EpisodeKind {
  apnea,
  out_of_bed,
  unwatched,
  standby,
  hypopnea,
  periodic_breathing,
  desaturation,
  restless,
  turn,
  asleep,
  breathing_unwatched,
};

// A limb moves for less long than a body takes to turn over.
inline constexpr int shortest_turn_s = 5;

constexpr bool is_breathing_event(EpisodeKind kind) {
  return kind == EpisodeKind::apnea || kind == EpisodeKind::hypopnea;
}

// An unbroken piece of the breathing wave.
struct KeptWave {
  static constexpr int rate_hz = 5;

  WallTime start{};
  std::vector<int8_t> samples{};  // from -100 to 100

  bool operator==(const KeptWave&) const = default;
};

struct SaturationFall {
  double lowest_percent = 0;
  double points = 0;

  bool operator==(const SaturationFall&) const = default;
};

struct Episode {
  EpisodeKind kind{};
  WallTime start{};
  std::optional<WallTime> end{};
  Provenance provenance{};
  std::string stay_id{};
  std::optional<double> depth_share{};
  std::optional<SaturationFall> saturation{};
  std::vector<KeptWave> waves{};

  bool operator==(const Episode&) const = default;
};

// Its length is timed by the bed's clock, so that a step of the wall clock does not change it.
struct OpenEpisode {
  Episode episode{};
  Span began_at{};  // in the bed's real time
  Span length{};    // as far as it was seen

  Episode ended() const {
    Episode whole = episode;
    whole.end = episode.start + length;
    return whole;
  }
  bool operator==(const OpenEpisode&) const = default;
};

using OpenEpisodes = std::map<EpisodeKind, OpenEpisode>;

}  // namespace vitals
