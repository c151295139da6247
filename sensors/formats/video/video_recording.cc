#include "sensors/formats/video/video_recording.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "sensors/formats/video/camera_child.h"

namespace vitals::video {
namespace {

using Option = RecordingOptions::Option;

class VideoRecording : public Recording {
 public:
  VideoRecording(const std::filesystem::path& path, WarningHandler warn)
      : path_(path),
        warn_(std::move(warn)),
        child_(absolute(path), false),
        pipe_(child_.take_pipe()) {
    while (child_.output().description().empty() && receive()) {
    }
  }

  std::optional<Frame> next() override {
    auto frame = child_.output().take_frame();
    while (!frame && receive()) frame = child_.output().take_frame();
    if (!frame) return std::nullopt;
    elapsed_ = frame->time;
    has_face_ |= frame->values.back() != 0;
    return frame;
  }

  SensorKind kind() const override { return SensorKind::camera; }
  std::string description() const override { return "Video, " + child_.output().description(); }
  FrameTime elapsed() const override { return elapsed_; }
  double progress() const override {
    return child_.output().duration_s() > 0
               ? std::min(1.0, to_seconds(elapsed_) / child_.output().duration_s())
               : 0;
  }

 private:
  // False at the end. A decoder that hangs is ended by the child's own alarm.
  bool receive() {
    if (!pipe_) return false;
    std::array<uint8_t, 4096> bytes{};
    const ssize_t count = TEMP_FAILURE_RETRY(read(pipe_.get(), bytes.data(), bytes.size()));
    if (count > 0) {
      child_.output().receive(ByteView(bytes).first(static_cast<size_t>(count)));
      return true;
    }
    pipe_ = Descriptor();
    if (const auto failure = child_.failure()) {
      throw Error(Error::Kind::bad_data, about(path_, *failure));
    }
    if (to_seconds(elapsed_) < child_.output().duration_s() - 2) {
      warn_(about(path_, fmt::format("the video ends after {:.1f} of its {:.1f} s",
                                     to_seconds(elapsed_), child_.output().duration_s())));
    }
    if (!has_face_) warn_(about(path_, "no face was found; it must be lit, and face the camera"));
    return false;
  }

  std::filesystem::path path_;
  WarningHandler warn_;
  CameraChild child_;
  Descriptor pipe_;
  FrameTime elapsed_{};
  bool has_face_ = false;
};

}  // namespace

bool recognises(InputFile& file) {
  constexpr std::array<std::pair<size_t, std::string_view>, 7> signatures{{{4, "ftyp"},
                                                                           {4, "moov"},
                                                                           {8, "AVI "},
                                                                           {0, "\x1A\x45\xDF\xA3"},
                                                                           {0, "YUV4MPEG2"},
                                                                           {0, "\x30\x26\xB2\x75"},
                                                                           {0, "FLV\x01"}}};
  const std::string_view head = as_text(file.peek(12));
  return std::ranges::any_of(signatures, [&](const auto& signature) {
    return head.size() == 12 && head.substr(signature.first).starts_with(signature.second);
  });
}

std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn) {
  if (!options.from_flags) {
    throw invalid_argument(
        file.about("a video is played by the source `camera`; give it as its `input`"));
  }
  if (options.kind.value_or(SensorKind::camera) != SensorKind::camera) {
    throw options.error(
        Option::kind,
        file.about(fmt::format("a video cannot be read as {}; leave out {}",
                               to_string(*options.kind), options.name_of(Option::kind))));
  }
  if (file.size() == 0) throw file.bad_data("video cannot be read from a pipe; save it first");
  if (options.rate_hz) warn(file.about("--rate is ignored: each frame has its own time"));
  return std::make_unique<VideoRecording>(file.path(), std::move(warn));
}

}  // namespace vitals::video
