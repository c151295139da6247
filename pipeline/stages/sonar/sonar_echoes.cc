#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/sonar/direct_path.h"

namespace vitals::sonar_echoes_stage {
namespace {

constexpr double sound_m_per_s = 343;
constexpr double bin_m = 0.05;
constexpr double longest_bridged_s = 1.5;
constexpr double least_pings_hz = 4;
constexpr double least_band_hz = 500;

class SonarEchoes final : public Stage {
  Input<Frame> frames_{this, "frames", "Sound with the chirp in it, on any of its channels."};
  Output<EchoProfile> echoes_{this, "echoes", "One for each chirp; none while it is not heard."};
  Parameter<> reach_m_{this, {"reach_m", "m", 2.6, 0.5, 6, "The farthest echo that is kept."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!path_) begin(*frame.format);
      const FrameTime end = frame.time_of_row(frame.rows() - 1);
      for (DirectPath::Ping& ping : path_->add(frame.values)) {
        send(std::move(ping), end, *frame.format);
      }
    }
  }

  void restart() override {
    path_.reset();
    previous_.reset();
  }

  void begin(const FrameFormat& format) {
    if (!format.chirp)
      throw invalid_argument("these frames are not a sonar's; choose the graph for their kind");
    const Chirp& chirp = *format.chirp;
    const double period_s = static_cast<double>(chirp.period_samples) / format.rate_hz;
    if (period_s > 1 / least_pings_hz || std::abs(chirp.end_hz - chirp.start_hz) < least_band_hz ||
        std::max(chirp.start_hz, chirp.end_hz) > format.rate_hz / 2) {
      throw invalid_argument(
          fmt::format("to follow a chest, the chirp must come {:g} times a second or more, and "
                      "sweep {:g} Hz or "
                      "more below half the sample rate",
                      least_pings_hz, least_band_hz));
    }
    // Farther echoes would be those of the next chirp.
    const double reach_m = std::min(reach_m_(), 0.4 * period_s * sound_m_per_s);
    path_.emplace(format, 2 * bin_m / sound_m_per_s * format.rate_hz,
                  std::lround(reach_m / bin_m) + 1);
  }

  void send(DirectPath::Ping ping, FrameTime end, const FrameFormat& format) {
    const auto period = static_cast<double>(format.chirp->period_samples);
    const double gap = previous_ ? ping.at - previous_->at : INFINITY;
    const bool bridges = gap < longest_bridged_s * format.rate_hz;
    const double steps = bridges ? std::max(std::round(gap / period), 1.0) : 1;
    for (auto step = static_cast<int>(steps) - 1; step >= 0; --step) {
      const double ago = path_->samples_heard() - ping.at + step * period;
      EchoProfile profile{end - from_seconds(ago / format.rate_hz),
                          format.rate_hz / period,
                          {0, bin_m},
                          ping.echoes,
                          {0, ping.echoes.size()}};
      if (step > 0) profile.bins += (step / steps) * (previous_->echoes - ping.echoes);
      profile.cleaned = !bridges;
      echoes_.send(std::move(profile));
    }
    previous_ = std::move(ping);
  }

  std::optional<DirectPath> path_;
  std::optional<DirectPath::Ping> previous_;
};

const Registration<SonarEchoes> registration{
    "sonar_echoes",
    "Finds when the chirp reaches the microphone directly, to a fraction of a sample, and measures "
    "the echoes from that moment."};

}  // namespace
}  // namespace vitals::sonar_echoes_stage
