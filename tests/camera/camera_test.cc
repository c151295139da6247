#include <csignal>
#include <cstdlib>
#include <fstream>
#include <span>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>
#include <unistd.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/sensors/source_run.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using testing::HasSubstr;

constexpr double rate_hz = 15;
constexpr double pulse_bpm = 78;
const cv::Size size(200, 160);
const cv::Scalar skin(110, 135, 185);

// A drawn face, whose skin darkens by `blood`.
cv::Mat portrait(double blood) {
  cv::Mat picture(size, CV_32FC3, cv::Scalar(120, 90, 60));
  const auto oval = [&](int x, int y, cv::Size radii, const cv::Scalar& colour) {
    cv::ellipse(picture, {100 + x, 80 + y}, radii, 0, 0, 360, colour, cv::FILLED);
  };
  const cv::Scalar lit = skin.mul(cv::Scalar::all(1) - blood * cv::Scalar(0.69, 1, 0.43));
  oval(0, -10, {40, 46}, {30, 35, 45});
  oval(0, 2, {35, 45}, lit);
  for (const int side : {-1, 1}) {
    oval(15 * side, -9, {11, 7}, lit * 0.7);
    oval(15 * side, -17, {10, 2}, {40, 45, 60});
    oval(15 * side, -8, {6, 3}, {45, 40, 40});
  }
  oval(0, 0, {3, 10}, lit * 1.1);
  oval(0, 13, {8, 3}, lit * 0.65);
  oval(0, 26, {13, 3}, {70, 65, 125});
  cv::GaussianBlur(picture, picture, {}, 1.5);
  return picture;
}

class Camera : public testing::Test {
 protected:
  Camera() {
    const auto programs = test::program_path("vitals-camera").parent_path();
    setenv("PATH", programs.c_str(), 1);  // NOLINT(concurrency-mt-unsafe): no other thread runs yet
  }

  // The head sways 102 times a minute, lies at `degrees`, and is gone from `leaves_s`.
  std::filesystem::path film(double seconds, double degrees = 0, double leaves_s = 1e9) const {
    auto path = folder.path() / "face.avi";
    cv::VideoWriter writer(path, cv::CAP_FFMPEG, cv::VideoWriter::fourcc('H', 'F', 'Y', 'U'),
                           rate_hz, size);
    cv::RNG random(1);
    for (int index = 0; index < seconds * rate_hz; ++index) {
      const double time_s = index / rate_hz;
      const double turns = 2 * CV_PI * time_s / 60;
      cv::Matx23d move = cv::getRotationMatrix2D({100, 80}, degrees + 3 * std::sin(7 * turns), 1);
      move(0, 2) += time_s < leaves_s ? 25 * std::sin(5 * turns) + 2 * std::sin(102 * turns) : 999;
      move(1, 2) += 8 * std::sin(11 * turns);
      const double beat_rad = pulse_bpm * turns;
      const double blood = 0.004 * (std::sin(beat_rad) + 0.4 * std::sin(2 * beat_rad));
      cv::Mat picture;
      cv::warpAffine(portrait(blood), picture, move, size, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
      cv::Mat noise(size, CV_32FC3);
      random.fill(noise, cv::RNG::NORMAL, cv::Scalar::all(0), cv::Scalar::all(1.5));
      cv::Mat(picture + noise).convertTo(picture, CV_8U);
      writer.write(picture);
    }
    return path;
  }

  static Vital last_pulse(const test::Contents& video, std::string_view graph_name) {
    Graph graph(builtin_graph(graph_name));
    Vital pulse;
    for (const Frame& frame : video.frames) {
      graph.push(frame, [&](const Reading& reading) { pulse = reading.heart_rate_bpm; });
    }
    return pulse;
  }

  // This process has no other children than those of its source.
  static void signal_child(int number) {
    for (const auto& process : std::filesystem::directory_iterator("/proc")) {
      pid_t id = 0;
      pid_t parent = 0;
      std::string name;
      std::string state;
      std::ifstream(process.path() / "stat") >> id >> name >> state >> parent;
      if (parent == getpid() && state != "Z" && kill(id, number) == 0) return;
    }
    FAIL() << "there is no child";
  }

  test::TempDir folder;
};

TEST_F(Camera, FindsThePulseInAMovingFace) {
  const test::Contents video(film(25));
  ASSERT_EQ(video.frames.size(), 25 * rate_hz);
  EXPECT_NEAR(to_seconds(video.frames.back().time), 25 - 1 / rate_hz, 1e-3);
  for (const Frame& frame : std::span(video.frames).subspan(rate_hz)) {
    ASSERT_EQ(frame.values[3], 1) << to_seconds(frame.time);
    ASSERT_NEAR(frame.values[0] / frame.values[2], skin[2] / skin[0], 0.05);
  }
  for (const char* graph : {"camera-paper", "camera"}) {
    EXPECT_NEAR(last_pulse(video, graph).value.value_or(0), pulse_bpm, 3) << graph;
  }
}

TEST_F(Camera, FindsAFaceOnItsSideAndSaysWhenItHasGone) {
  const test::Contents video(film(6, 90, 5));
  EXPECT_EQ(video.frames.at(4 * rate_hz).values[3], 1);
  EXPECT_EQ(video.frames.at(5 * rate_hz).values[3], 0);
  EXPECT_THAT(test::Contents(film(1, 0, 0)).warnings, HasSubstr("no face was found"));
}

// An FLV file is a chain of tags, each with its size and its time in milliseconds, so it is easily
// given other times than those of the rate that it states.
TEST_F(Camera, AVideosStampsOutrankItsStatedRate) {
  const auto path = folder.path() / "even.flv";
  cv::VideoWriter writer(path, cv::CAP_FFMPEG, cv::VideoWriter::fourcc('F', 'L', 'V', '1'), 30,
                         size);
  for (int index = 0; index < 60; ++index) writer.write(cv::Mat(size, CV_8UC3, skin));
  writer.release();

  constexpr char video_tag = 9;
  std::ifstream file(path, std::ios::binary);
  std::string bytes(std::istreambuf_iterator<char>(file), {});
  const auto byte = [&](size_t at) -> size_t { return static_cast<uint8_t>(bytes[at]); };
  std::vector<double> times_s;
  int time_ms = 0;
  for (size_t tag = 13; tag + 11 < bytes.size(); tag += 15 + (byte(tag + 2) << 8) + byte(tag + 3)) {
    if (bytes[tag] != video_tag) continue;
    bytes[tag + 5] = static_cast<char>(time_ms >> 8);
    bytes[tag + 6] = static_cast<char>(time_ms);
    times_s.push_back(time_ms / 1000.0);
    time_ms += times_s.size() > 40 ? 100 : 33 + 34 * static_cast<int>(times_s.size() % 3 == 0);
  }
  ASSERT_EQ(times_s.size(), 60);
  EXPECT_THAT(test::Contents(folder.write("uneven.flv", bytes)).times_s(),
              testing::Pointwise(testing::DoubleNear(1e-3), times_s));
}

TEST_F(Camera, ABrokenVideoIsRefused) {
  const auto path = folder.write("broken.mp4", "....ftypisom and no more");
  EXPECT_THAT(test::error_of([&] { test::Contents{path}; }).what(),
              HasSubstr("no video that can be decoded"));
}

TEST_F(Camera, IsRestartedAfterACrashAndAHang) {
  test::Loop loop;
  test::SourceRun run(loop, fmt::format("camera {{ input: '{}' }}", film(1).string()));
  ASSERT_TRUE(run.gets_frames(2 * rate_hz));
  EXPECT_EQ(run.connections[0].provenance, Provenance::replay);
  signal_child(SIGKILL);
  ASSERT_TRUE(run.gets_problem("ended by signal 9"));
  ASSERT_TRUE(run.gets_frames(1));
  signal_child(SIGSTOP);
  ASSERT_TRUE(run.gets_problem("delivers no frames"));
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_THAT(run.frames,
              testing::Contains(testing::Field(&Frame::restarted, true)).Times(testing::Ge(2)));
}

TEST_F(Camera, FollowsARealFaceThroughAWholeClip) {
  const auto path = test::reference_data("recordings/as-saved/face.mp4");
  if (!path) GTEST_SKIP() << "the reference recordings are missing";
  const test::Contents video(*path);
  for (const Frame& frame : video.frames) ASSERT_EQ(frame.values[3], 1);
  EXPECT_NEAR(last_pulse(video, "camera-paper-fft").value.value_or(0), 59, 4);
}

}  // namespace
}  // namespace vitals
