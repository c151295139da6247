#pragma once

#include <functional>
#include <ostream>
#include <span>
#include <vector>

#include <gmock/gmock.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals {

void PrintTo(const Reading& reading, std::ostream* out);

// A graph and the readings that it has given.
class Playback {
 public:
  using Feed = std::function<Frame()>;

  Playback(const GraphSpec& spec, Feed feed) : graph(spec), feed_(std::move(feed)) {}
  explicit Playback(const sim::Script& script, const GraphSpec& spec = builtin_graph("uwb"),
                    const sim::UwbSettings& settings = {});

  // The readings of these whole seconds, both included. Plays on as far as they need.
  std::vector<Reading> during(size_t from_s, size_t to_s);
  Reading at(size_t time_s) { return during(time_s, time_s).front(); }

  Graph graph;

 private:
  Feed feed_;
  std::vector<Reading> readings_;
};

// One-row frames of `signal` at each time, in seconds.
Playback::Feed sampled(double rate_hz, std::function<double(double)> signal);

// The frames of a scene, which never ends.
Playback::Feed frames_of(std::shared_ptr<FrameReader> scene);

using ReadingMatcher = testing::Matcher<const Reading&>;

// Like testing::Each, but it shows the readings that do not match.
testing::Matcher<const std::vector<Reading>&> always(const ReadingMatcher& matcher);

ReadingMatcher is(Occupancy occupancy);
ReadingMatcher in_apnea();
ReadingMatcher heart_near(double bpm, double tolerance = 5);
ReadingMatcher breath_near(double bpm, double tolerance = 2);
ReadingMatcher heart_missing(const testing::Matcher<Status>& why = testing::Ne(Status::ok));
ReadingMatcher breath_missing(const testing::Matcher<Status>& why = testing::Ne(Status::ok));
ReadingMatcher no_rates();

}  // namespace vitals
