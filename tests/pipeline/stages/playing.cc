#include "tests/pipeline/stages/playing.h"

#include <fmt/format.h>

namespace vitals {
namespace {

using testing::AllOf;
using testing::Field;

std::string describe(const Vital& vital) {
  return vital.value ? fmt::format("{:.1f}", *vital.value) : std::string(to_string(vital.status));
}

auto near(double value, double tolerance) {
  return Field(&Vital::value, testing::Optional(testing::DoubleNear(value, tolerance)));
}

auto missing(const testing::Matcher<Status>& why) {
  return AllOf(Field(&Vital::value, std::nullopt), Field(&Vital::status, why));
}

// NOLINTNEXTLINE(readability-identifier-naming): the macro names its own members
MATCHER_P(always_matches, matcher, "is always as expected") {
  std::vector<Reading> others;
  std::ranges::remove_copy_if(arg, std::back_inserter(others), testing::Matches(matcher));
  *result_listener << "\nnot so at " << others.size() << " of them: ";
  const bool all_match = others.empty();
  others.resize(std::min<size_t>(others.size(), 4));
  *result_listener << testing::PrintToString(others);
  return all_match;
}

}  // namespace

testing::Matcher<const std::vector<Reading>&> always(const ReadingMatcher& matcher) {
  return always_matches(matcher);
}

void PrintTo(const Reading& reading, std::ostream* out) {
  *out << fmt::format("\n{:.0f} s: {}, heart {}, breath {}, pause {:.1f} s{}",
                      to_seconds(reading.time), to_string(reading.presence.occupancy),
                      describe(reading.heart_rate_bpm), describe(reading.respiration_rate_bpm),
                      reading.breathing.pause_s, reading.breathing.apnea == true ? ", apnea" : "")
       << fmt::format(", {}, {} others", to_string(reading.presence.phase),
                      reading.presence.others_in_view);
}

Playback::Playback(const sim::Script& script, const GraphSpec& spec,
                   const sim::UwbSettings& settings)
    : Playback(spec, frames_of(std::make_shared<sim::UwbScene>(script, settings))) {}

std::vector<Reading> Playback::during(size_t from_s, size_t to_s) {
  while (readings_.size() < to_s) {
    graph.push(feed_(), [this](const Reading& reading) { readings_.push_back(reading); });
  }
  const auto part = std::span(readings_).subspan(from_s - 1, to_s - from_s + 1);
  return {part.begin(), part.end()};
}

Playback::Feed frames_of(std::shared_ptr<FrameReader> scene) {
  return [scene = std::move(scene)] { return *scene->next(); };
}

Playback::Feed sampled(double rate_hz, std::function<double(double)> signal) {
  return [format = channel_format(rate_hz, {"value"}), signal = std::move(signal),
          index = 0.0]() mutable {
    const double time_s = index++ / format->rate_hz;
    return Frame{from_seconds(time_s), format, {static_cast<float>(signal(time_s))}};
  };
}

ReadingMatcher is(Occupancy occupancy) {
  return Field("presence", &Reading::presence, Field(&Presence::occupancy, occupancy));
}

ReadingMatcher in_apnea() {
  return Field("breathing", &Reading::breathing, Field(&Breathing::apnea, true));
}

ReadingMatcher heart_near(double bpm, double tolerance) {
  return Field("heart", &Reading::heart_rate_bpm, near(bpm, tolerance));
}

ReadingMatcher breath_near(double bpm, double tolerance) {
  return Field("breath", &Reading::respiration_rate_bpm, near(bpm, tolerance));
}

ReadingMatcher heart_missing(const testing::Matcher<Status>& why) {
  return Field("heart", &Reading::heart_rate_bpm, missing(why));
}

ReadingMatcher breath_missing(const testing::Matcher<Status>& why) {
  return Field("breath", &Reading::respiration_rate_bpm, missing(why));
}

ReadingMatcher no_rates() { return AllOf(heart_missing(), breath_missing()); }

}  // namespace vitals
