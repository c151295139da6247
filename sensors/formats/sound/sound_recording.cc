#include "sensors/formats/sound/sound_recording.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <sndfile.h>

#include "sensors/core/sound/band_limit.h"
#include "sensors/core/sound/chirp.h"

namespace vitals::sound {
namespace {

using Option = RecordingOptions::Option;

constexpr int most_channels = 64;
constexpr int fastest_hz = 384'000;

struct SoundFile {
  explicit SoundFile(const InputFile& input) {
    if (input.size() == 0) throw input.bad_data("sound cannot be read from a pipe; save it first");
    handle.reset(sf_open(input.path().c_str(), SFM_READ, &info));
    if (!handle) throw input.bad_data(fmt::format("unreadable sound: {}", sf_strerror(nullptr)));
    if (info.channels > most_channels || info.samplerate > fastest_hz) {
      throw input.bad_data(fmt::format("{} channels at {} Hz are too many; the most is {} at {} Hz",
                                       info.channels, info.samplerate, most_channels, fastest_hz));
    }
  }

  SF_INFO info{};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle{nullptr, sf_close};
};

BandLimit sonar_band(const InputFile& file, const SF_INFO& info, const RecordingOptions& options,
                     const WarningHandler& warn) {
  const std::string option = options.name_of(Option::chirp);
  const Chirp chirp =
      options.chirp.empty() ? default_chirp(info.samplerate) : parse_chirp(options.chirp);
  try {
    check_chirp_fits(chirp, info.samplerate);
  } catch (const Error& error) {
    throw options.error(Option::chirp,
                        file.about(fmt::format("{}; record at a higher rate, or give the chirp "
                                               "that was played as {}",
                                               error.what(), option)));
  }
  if (options.chirp.empty() && chirp != Chirp{}) {
    warn(file.about(fmt::format("the chirp is taken to be {}; if that is wrong, give {}",
                                to_string(chirp), option)));
  }
  return BandLimit::for_sonar(chirp, info.samplerate, static_cast<size_t>(info.channels));
}

BandLimit doppler_band(const InputFile& file, const SF_INFO& info,
                       const RecordingOptions& options) {
  if (info.channels > 2) {
    throw file.bad_data(
        fmt::format("a Doppler radar has one channel, or I and Q, but this has {}; save only those",
                    info.channels));
  }
  return BandLimit::for_doppler(options.doppler_carrier_hz(file.path()), info.samplerate,
                                static_cast<size_t>(info.channels));
}

class SoundRecording : public Recording {
 public:
  SoundRecording(const InputFile& input, const RecordingOptions& options, WarningHandler warn)
      : path_(input.path()),
        warn_(std::move(warn)),
        kind_(options.kind.value_or(SensorKind::sonar)),
        file_(input),
        band_(kind_ == SensorKind::sonar ? sonar_band(input, file_.info, options, warn_)
                                         : doppler_band(input, file_.info, options)) {
    options.warn_if_rate_differs(file_.info.samplerate, path_, warn_);
  }

  std::optional<Frame> next() override {
    while (!has_ended_) {
      std::vector<float> values = band_.filter(read_block());
      if (values.empty()) continue;
      Frame frame{time_of(rows_sent_), band_.format(), std::move(values)};
      rows_sent_ += frame.rows();
      return frame;
    }
    return std::nullopt;
  }

  SensorKind kind() const override { return kind_; }
  FrameTime elapsed() const override { return time_of(std::max<uint64_t>(rows_sent_, 1) - 1); }
  double progress() const override {
    return static_cast<double>(rows_read_) /
           static_cast<double>(std::max<sf_count_t>(file_.info.frames, 1));
  }

  std::string description() const override {
    const FrameFormat& format = *band_.format();
    return fmt::format("Sound, {} channel{} at {} Hz, {}", file_.info.channels,
                       file_.info.channels == 1 ? "" : "s", file_.info.samplerate,
                       format.chirp ? "chirp " + to_string(*format.chirp)
                                    : fmt::format("carrier {:g} GHz", format.carrier_hz / 1e9));
  }

 private:
  FrameTime time_of(uint64_t row) const {
    return from_seconds(static_cast<double>(row) / band_.format()->rate_hz);
  }

  std::vector<float> read_block() {
    const sf_count_t wanted = std::max(1, file_.info.samplerate / 10);
    std::vector<float> block(static_cast<size_t>(wanted * file_.info.channels));
    const sf_count_t rows = sf_readf_float(file_.handle.get(), block.data(), wanted);
    block.resize(static_cast<size_t>(rows * file_.info.channels));
    rows_read_ += rows;
    for (float& value : block) {
      if (std::abs(value) < 1e12F) continue;
      value = 0;
      ++unsound_;
    }
    if (rows < wanted) finish();
    return block;
  }

  void finish() {
    has_ended_ = true;
    if (unsound_ > 0) {
      warn_(about(path_, fmt::format("samples that are no numbers, taken as 0: {}", unsound_)));
    }
    if (rows_read_ < file_.info.frames && file_.info.frames != SF_COUNT_MAX) {
      warn_(about(path_, fmt::format("the sound is cut off or damaged after {:.1f} s",
                                     static_cast<double>(rows_read_) / file_.info.samplerate)));
    }
  }

  std::filesystem::path path_;
  WarningHandler warn_;
  SensorKind kind_;
  SoundFile file_;
  BandLimit band_;
  sf_count_t rows_read_ = 0;
  uint64_t rows_sent_ = 0;
  uint64_t unsound_ = 0;
  bool has_ended_ = false;
};

}  // namespace

bool recognises(InputFile& file) {
  const std::string_view head = as_text(file.peek(12));
  return head.starts_with("fLaC") ||
         (head.size() == 12 &&
          (head.ends_with("WAVE") || head.ends_with("AIFF") || head.ends_with("AIFC")));
}

std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn) {
  if (options.kind && options.kind != SensorKind::sonar && options.kind != SensorKind::doppler) {
    throw options.error(
        Option::kind,
        file.about(fmt::format("sound cannot be read as {}; give {} as sonar or doppler",
                               to_string(*options.kind), options.name_of(Option::kind))));
  }
  return std::make_unique<SoundRecording>(file, options, std::move(warn));
}

}  // namespace vitals::sound
