#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pipeline/core/moment.h"

namespace vitals {

// A pause in breathing of 10 s or more. Times are in the bed's data time.
struct ApneaEpisode {
  Span noticed_at{};
  Span last_seen_at{};
  double length_s = 0;
  // During it or soon after, since the finger lags the lungs.
  std::optional<double> lowest_spo2_percent{};

  bool operator==(const ApneaEpisode&) const = default;
};

// The apneas of a bed's last hour.
struct ApneaHistory {
  // Apneas that follow each other within this are a run.
  static constexpr std::chrono::minutes longest_gap{5};

  uint64_t total = 0;                  // ever
  std::vector<ApneaEpisode> recent{};  // oldest first
  uint32_t run_count = 0;              // up to the latest

  void begin(Span now);
  void extend(Span now, double pause_s);
  void note_saturation(Span now, double spo2_percent);
  void forget_old(Span now);
  // Keeps only those of a run that is still going on.
  void forget_all_but_run(Span now);

  size_t count_in_last_hour(Span now) const;
  // The run that is still going on, or 0.
  uint32_t run_count_at(Span now) const;
  // Those of that run which were still seen in the last `window`, newest first.
  std::vector<ApneaEpisode> of_last(Span window, Span now) const;
  bool operator==(const ApneaHistory&) const = default;
};

}  // namespace vitals
