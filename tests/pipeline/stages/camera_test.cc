#include "sensors/sim/scene/camera_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

Playback face(const sim::Script& script, const sim::CameraSettings& settings = {}) {
  return {builtin_graph("camera"), frames_of(std::make_shared<sim::CameraScene>(script, settings))};
}

TEST(Camera, ReadsItsWholeRangeAtAnUnevenFrameRate) {
  for (const double bpm : {42, 68, 130, 232}) {
    EXPECT_THAT(face({.sleeper = {.heart_rate_bpm = bpm}}, {.slowing = 0.4}).during(25, 60),
                always(heart_near(bpm, 0.08 * bpm)));
  }
}

// Five pictures a second would fold 170 down to 130.
TEST(Camera, GivesNoRateThatItsPicturesAreTooFewFor) {
  for (const bool repeats : {false, true}) {
    const sim::Script script{.sleeper = {.heart_rate_bpm = 170}};
    auto pictures = frames_of(std::make_shared<sim::CameraScene>(script, sim::CameraSettings{}));
    Playback room(builtin_graph("camera"), [=, taken = Frame{}, count = 0]() mutable {
      constexpr int one_in = 6;
      while (true) {
        Frame frame = pictures();
        if (count++ % one_in == 0) return taken = frame;
        frame.values = taken.values;
        if (repeats) return frame;
      }
    });
    EXPECT_THAT(room.during(1, 90), always(heart_missing())) << repeats;
  }
}

TEST(Camera, SaysWhyThereIsNoPulse) {
  EXPECT_THAT(face({.absences = {{{30, sim::for_ever}}}}).during(40, 60),
              always(heart_missing(Status::no_face)));
  EXPECT_THAT(face({}, {.light = 0.08}).during(2, 30), always(heart_missing(Status::too_dark)));
  EXPECT_THAT(face({}, {.pulse_share = 0}).during(20, 900),
              always(heart_missing(Status::weak_signal)));
}

TEST(Camera, DropsThePulseSoonAfterTheHeartStops) {
  EXPECT_THAT(
      face({.pauses = {{{60, sim::for_ever}, sim::Pause::Onset::quiet, true}}}).during(71, 150),
      always(no_rates()));
}

}  // namespace
}  // namespace vitals
