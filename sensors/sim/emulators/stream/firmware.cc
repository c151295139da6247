#include "sensors/sim/emulators/stream/firmware.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"

namespace vitals::sim {
namespace {

using oximeter::Model;

template <class... Numbers>
Bytes low_bytes(Numbers... numbers) {
  return {static_cast<uint8_t>(numbers)...};
}

struct LineShape {
  std::string name;
  std::string_view banner;
  std::string_view line;  // {0} is the sample, and {1} a weaker one
};

const std::vector<LineShape>& all_shapes() {
  static const std::vector<LineShape> shapes{
      {"plain", "", "{0}"},
      {"sparkfun", "MAX30105 Basic Readings Example", " R[{1}] IR[{0}] G[412]"},
      {"sparkfun-rate", "Initializing...", "IR={0}, BPM=71.43, Avg BPM=70"},
      {"sparkfun-spo2", "Attach sensor to finger", "red={1}, ir={0}, HR=-999, HRvalid=0"},
      {"pulsesensor", "", "72,833,{0}"},
      {"pulsesensor-visualiser", "B72\r\nQ833", "S{0}"}};
  return shapes;
}

class Board : public StreamFirmware {
 public:
  Board(LineShape shape, double gain) : shape_(std::move(shape)), gain_(gain) {}

  Bytes encode(std::span<const float> row) override {
    std::string text;
    if (count_++ % 500 == 0) text = fmt::format("{}\r\n", shape_.banner);
    for (const float value : row) {
      text += fmt::format(fmt::runtime(shape_.line), std::lround(gain_ * value),
                          std::lround(0.8 * gain_ * value));
      text += ',';
    }
    text.replace(text.size() - 1, 1, "\r\n");
    return {text.begin(), text.end()};
  }

 private:
  LineShape shape_;
  double gain_;
  uint64_t count_ = 0;
};

class Oximeter : public StreamFirmware {
 public:
  Oximeter(Model model, double pulse_bpm)
      : model_(model), pulse_bpm_(std::min(254, static_cast<int>(pulse_bpm))) {}

  Bytes encode(std::span<const float> row) override {
    is_off_ = row[2] != 0;
    trace_ = is_off_ ? 64 : std::clamp<double>(row[0], 1, 100);
    spo2_ = row[1] > 0 ? static_cast<int>(row[1]) : 127;
    if (model_ == Model::contec_v7) return contec_v7();
    return model_ == Model::nonin || model_ == Model::nonin_16_bit ? nonin() : five_bytes();
  }

  // Only protocol V7 listens. Without a keep-alive, it stops after 30 s.
  void receive(ByteView bytes) override {
    constexpr int lease = 30 * 60;
    for (const uint8_t byte : bytes) {
      command_ = (command_ << 8 | byte) & 0xFFFFFF;
      if (command_ == 0x7D81A1 || (command_ == 0x7D81AF && packets_left_ > 0))
        packets_left_ = lease;
      if (command_ == 0x7D81A2) packets_left_ = 0;
    }
  }

 private:
  Bytes five_bytes() const {
    const int rate = is_off_ ? 255 : pulse_bpm_;
    return low_bytes(is_off_ ? 0x80 : 0x85, static_cast<int>(trace_),
                     (rate >> 7 << 6) | (is_off_ ? 0x10 : 0x06), rate & 0x7F, spo2_);
  }

  Bytes contec_v7() {
    if (packets_left_ == 0) return {};
    --packets_left_;
    const Bytes data = low_bytes(is_off_ ? 0x80 : 5, static_cast<int>(trace_), 0x16,
                                 is_off_ ? 255 : pulse_bpm_, spo2_, 0xFF, 0xFF);
    Bytes packet{0x01, 0x80};
    for (size_t index = 0; index < data.size(); ++index) {
      packet[1] |= data[index] >> 7 << index;
      packet.push_back(data[index] | 0x80);
    }
    return packet;
  }

  Bytes nonin() {
    const size_t place = frames_++ % 25;
    const int rate = is_off_ ? 511 : pulse_bpm_;
    const std::array slow{rate >> 7, rate & 0x7F, spo2_, 0};
    const int status = (is_off_ ? 0x88 : 0x82) | (place == 0 ? 1 : 0);
    const auto wide = static_cast<int>(trace_ * 640);
    Bytes frame = model_ == Model::nonin ? low_bytes(1, status, wide >> 8)
                                         : low_bytes(status, wide >> 8, wide);
    append(frame, low_bytes(slow.at(std::min(place, slow.size() - 1))));
    append(frame, low_bytes(std::accumulate(frame.begin(), frame.end(), 0)));
    return frame;
  }

  Model model_;
  int pulse_bpm_;
  bool is_off_ = false;
  double trace_ = 0;
  int spo2_ = 0;
  uint32_t command_ = 0;  // the last three bytes received
  int packets_left_ = 0;
  size_t frames_ = 0;
};

class Max30102 : public StreamFirmware {
  Bytes encode(std::span<const float> row) override {
    Bytes scan;
    for (const double share : {0.8, 1.0}) {
      const auto count = static_cast<uint32_t>(std::clamp(share * row[0], 0.0, 262'143.0));
      append(scan, low_bytes(count >> 16, count >> 8, count, 0));
    }
    return scan;
  }
};

}  // namespace

std::vector<std::string> line_shapes() { return names_of(all_shapes(), &LineShape::name); }

std::unique_ptr<StreamFirmware> board_firmware(std::string_view shape, double gain) {
  const auto found = std::ranges::find(all_shapes(), shape, &LineShape::name);
  if (found != all_shapes().end()) return std::make_unique<Board>(*found, gain);
  throw invalid_argument(unknown_name("line shape", printable(shape), line_shapes()));
}

std::unique_ptr<StreamFirmware> oximeter_firmware(Model model, double pulse_bpm) {
  return std::make_unique<Oximeter>(model, pulse_bpm);
}

std::unique_ptr<StreamFirmware> max30102_firmware() { return std::make_unique<Max30102>(); }

}  // namespace vitals::sim
