#include <algorithm>

#include "sensors/formats/x4/framing.h"
#include "sensors/formats/x4/sequencer.h"
#include "sensors/sim/emulators/x4m03/packets.h"
#include "sensors/sim/scene/uwb_radar.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::radar_wire_target {
namespace {

using namespace x4;

// The longest frame, with every byte escaped.
constexpr size_t most_pending_bytes = 2 * (most_bins(Layout::rf) * sizeof(float) + 32);

// A message as bytes, so that NaN equals itself.
struct Fingerprint {
  Bytes operator()(const Record& record) const { return sim::packet(record); }
  Bytes operator()(const Reply& reply) const {
    Bytes bytes = pack(reply.content_id, reply.info);
    append(bytes, bytes_of(reply.numbers));
    append(bytes, bytes_of(reply.text));
    return bytes;
  }
  Bytes operator()(const auto& message) const { return sim::packet(message); }
};

bool same(const Message& a, const Message& b) {
  return std::visit(Fingerprint(), a) == std::visit(Fingerprint(), b);
}

std::vector<Message> decoded(const std::vector<ByteView>& pieces) {
  Decoder decoder;
  std::vector<Message> messages;
  for (const ByteView piece : pieces) {
    decoder.feed(piece);
    while (auto message = decoder.next()) messages.push_back(std::move(*message));
    require(decoder.pending_bytes() <= most_pending_bytes, "the decoder holds one packet at most");
  }
  return messages;
}

bool check_stream(ByteView stream) {
  const auto messages = decoded({stream});
  require(std::ranges::equal(messages, decoded(pieces_of(stream)), same),
          "any split of the bytes gives the same messages");
  Sequencer sequencer({.longest_gap_s = 10, .largest_value = 1});
  sequencer.begin(sim::default_uwb_format(), {});
  FrameCheck check;
  for (const Message& message : messages) {
    const auto* record = std::get_if<Record>(&message);
    if (const auto frame = record != nullptr ? sequencer.accept(*record) : std::nullopt) {
      check(*frame);
    }
  }
  return !messages.empty();
}

// This reaches the messages that a checksum would hide from chance.
bool check_payload(ByteView payload) {
  const auto message = parse_message(payload);
  if (!message) return false;
  const bool is_frame = std::holds_alternative<Record>(*message);
  // A marker may be taken for the start of the next frame, and no reply is long.
  if (as_text(payload).find("||||") != std::string::npos || (!is_frame && payload.size() > 255)) {
    return true;
  }
  const auto comes_through = [&](const Bytes& packet) {
    return std::ranges::equal(decoded(pieces_of(packet)), std::vector{*message}, same);
  };
  require(comes_through(escaped_packet(payload)), "a message survives the escaped framing");
  require(!is_frame || comes_through(counted_packet(payload)),
          "a frame survives the counted framing");
  return true;
}

bool parse(ByteView input) {
  return take_byte(input) % 2 == 0 ? check_stream(input) : check_payload(input);
}

Texts seeds() {
  std::vector<Bytes> packets{sim::packet(Pong::ready),
                             sim::packet(Acknowledge{}),
                             sim::packet(Event::booting),
                             sim::packet(Refusal{27}),
                             sim::packet(SystemInfo{2}, "XEP"),
                             sim::packet(x4::Parameter::fps, ElementType::real, pack(17.0F)),
                             sim::packet(x4::Parameter::fps, ElementType::integer, pack(17)),
                             sim::packet(x4::Parameter::fps, ElementType::byte, pack(uint8_t{1}))};
  Texts all;
  for (const Bytes& packet : packets) {
    all.push_back(with_settings(1, as_text(packet).substr(1, packet.size() - 3)));
  }
  for (const uint32_t content : {0x0C, 0x0D}) {
    const Bytes baseband =
        pack(MessageType::application, content, 1U, 1U, 0.05F, 2.9e9F, 7.29e9F, 0.18F, 0.1F, 0.2F);
    all.push_back(with_settings(1, as_text(baseband)));
    packets.push_back(escaped_packet(baseband));
  }
  uint32_t counter = 0;
  for (const Frame& frame : sample_frames(SensorKind::uwb, 3)) {
    packets.push_back(sim::packet(record_of(frame, ++counter)));
  }
  packets.push_back(sim::packet(Record{.counter = ++counter, .values = {0.5}}));
  std::string stream;
  for (const Bytes& packet : packets) {
    all.push_back(with_settings(0, as_text(packet)));
    stream += as_text(packet);
  }
  all.push_back(with_settings(0, stream));
  return all;
}

Texts words() {
  const Bytes frame = sim::packet(Record{.values = {1, 2, 3, 4, 5, 6, 7, 8}});
  return with_awkward_values({"||||", "\x7D", "\x7E", "\x7F", std::string(as_text(frame))});
}

const bool registered = register_target("radar_wire", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::radar_wire_target
