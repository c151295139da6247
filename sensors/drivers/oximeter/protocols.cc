#include "sensors/drivers/oximeter/protocols.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

namespace vitals::oximeter {
namespace {

constexpr uint8_t top_bit = 0x80;

bool has_bit(uint8_t byte, int bit) { return ((byte >> bit) & 1) != 0; }
bool has_top_bit(uint8_t byte) { return byte >= top_bit; }

struct Sample {
  int trace;
  int spo2;
  bool is_off;
};

// Packets of one size. Noise passes for one now and then, so only an unbroken run of them counts.
class PacketProtocol : public Protocol {
 public:
  PacketProtocol(size_t size, std::string advice) : size_(size), advice_(std::move(advice)) {}

  void decode(ByteView bytes, std::vector<float>& rows) final {
    append(held_, bytes);
    ByteView rest = held_;
    while (rest.size() >= size_) {
      const auto sample = read(rest.first(size_));
      rest = rest.subspan(sample ? size_ : 1);
      if (sample) {
        add(*sample, rows);
      } else {
        run_.clear();
        is_locked_ = false;
        lose_place();
      }
    }
    held_.erase(held_.begin(), held_.end() - std::ssize(rest));
  }

  std::string diagnosis(bool has_bytes) const final {
    return fmt::format("the oximeter {}; {}", has_bytes ? "sends no valid packets" : "is silent",
                       advice_);
  }

 private:
  // Empty unless these bytes are a packet.
  virtual std::optional<Sample> read(ByteView packet) = 0;
  virtual void lose_place() {}

  void add(const Sample& sample, std::vector<float>& rows) {
    constexpr size_t locking_run = 5;
    const int spo2 = sample.is_off || sample.spo2 > 100 ? 0 : sample.spo2;
    for (const int value : {sample.trace, spo2, sample.is_off ? 1 : 0}) {
      run_.push_back(static_cast<float>(value));
    }
    is_locked_ |= run_.size() == 3 * locking_run;
    if (!is_locked_) return;
    rows.insert(rows.end(), run_.begin(), run_.end());
    run_.clear();
  }

  size_t size_;
  std::string advice_;
  Bytes held_;
  std::vector<float> run_;
  bool is_locked_ = false;
};

// Contec's legacy stream, and BerryMed's, which differs in its flags.
class FiveByte : public PacketProtocol {
 public:
  FiveByte(bool is_berrymed, std::string advice)
      : PacketProtocol(5, std::move(advice)), is_berrymed_(is_berrymed) {}

 private:
  std::optional<Sample> read(ByteView packet) override {
    if (!has_top_bit(packet[0]) || std::ranges::any_of(packet.subspan(1), has_top_bit)) {
      return std::nullopt;
    }
    // BerryMed's bit 4 says only that it finds no pulse. Contec's may mean either.
    const bool is_off = has_bit(packet[2], 4) || has_bit(packet[0], is_berrymed_ ? 5 : 4);
    const bool has_no_signal = has_bit(packet[0], 4);
    return Sample{packet[1], has_no_signal ? 0 : packet[4], is_off};
  }

  bool is_berrymed_;
};

class ContecV7 : public PacketProtocol {
 public:
  explicit ContecV7(std::string advice) : PacketProtocol(9, std::move(advice)) {}

  Bytes prompt(int second, bool is_streaming) const override {
    if (is_streaming) return second % 4 == 0 ? command(keep_alive) : Bytes{};
    Bytes bytes = command(stop_download);
    append(bytes, command(start_live));
    return bytes;
  }
  Bytes stop_command() const override { return command(stop_live); }

 private:
  static constexpr uint8_t start_live = 0xA1;
  static constexpr uint8_t stop_live = 0xA2;
  static constexpr uint8_t stop_download = 0xA7;
  static constexpr uint8_t keep_alive = 0xAF;

  static Bytes command(uint8_t code) {
    return {0x7D, 0x81, code, top_bit, top_bit, top_bit, top_bit, top_bit, top_bit};
  }

  // Packets of other types and lengths are passed over.
  std::optional<Sample> read(ByteView packet) override {
    if (packet[0] != 0x01 || !std::ranges::all_of(packet.subspan(1), has_top_bit)) {
      return std::nullopt;
    }
    const auto data = [&](int index) {
      return static_cast<uint8_t>((packet[2 + index] & ~top_bit) |
                                  (has_bit(packet[1], index) ? top_bit : 0));
    };
    // With the finger still in, that is a lost pulse and not a probe that is off.
    const bool has_searched_too_long = has_bit(data(0), 4);
    return Sample{data(1) & ~top_bit, has_searched_too_long ? 0 : data(4), has_bit(data(0), 7)};
  }
};

// Each frame also carries one byte of a slower packet of 25.
class Nonin : public PacketProtocol {
 public:
  Nonin(bool is_16_bit, std::string advice)
      : PacketProtocol(5, std::move(advice)), is_16_bit_(is_16_bit) {}

 private:
  std::optional<Sample> read(ByteView frame) override {
    constexpr int spo2_place = 2;
    constexpr int longest_wait = 150;  // frames, after which the last SpO2 is stale
    const uint8_t status = frame[is_16_bit_ ? 0 : 1];
    if ((!is_16_bit_ && frame[0] != 0x01) || !has_top_bit(status) ||
        std::accumulate(frame.begin(), frame.end() - 1, 0) % 256 != frame[4]) {
      return std::nullopt;
    }
    if (has_bit(status, 0)) place_ = 0;
    if (++spo2_age_ > longest_wait) spo2_ = 0;
    if (place_ && (*place_)++ == spo2_place) {
      spo2_ = frame[3];
      spo2_age_ = 0;
      place_.reset();
    }
    return Sample{is_16_bit_ ? 256 * frame[1] + frame[2] : frame[2], spo2_,
                  has_bit(status, 6) || has_bit(status, 3)};
  }

  void lose_place() override { place_.reset(); }

  bool is_16_bit_;
  std::optional<int> place_;  // in the slow packet, until its SpO2 has passed
  int spo2_ = 0;
  int64_t spo2_age_ = 0;
};

}  // namespace

std::unique_ptr<Protocol> make_protocol(Model model, std::string advice) {
  if (model == Model::contec_v7) return std::make_unique<ContecV7>(std::move(advice));
  if (model == Model::nonin || model == Model::nonin_16_bit) {
    return std::make_unique<Nonin>(model == Model::nonin_16_bit, std::move(advice));
  }
  return std::make_unique<FiveByte>(model == Model::berrymed, std::move(advice));
}

}  // namespace vitals::oximeter
