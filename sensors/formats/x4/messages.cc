#include "sensors/formats/x4/messages.h"

#include <map>

#include <fmt/format.h>

#include "sensors/formats/x4/radar.h"

namespace vitals::x4 {
namespace {

struct RecordPlace {
  RecordType type;
  size_t offset;
};

std::optional<RecordPlace> find_record(ByteView payload) {
  if (payload.size() < 5) return std::nullopt;
  const auto type = MessageType{payload[0]};
  if (type == MessageType::data && ElementType{payload[1]} == ElementType::real) {
    return RecordPlace{RecordType::floats, 2};
  }
  if (type != MessageType::application) return std::nullopt;
  const auto content = load<uint32_t>(payload, 1);
  if (content == 0x0C) return RecordPlace{RecordType::baseband_iq, 5};
  if (content == 0x0D) return RecordPlace{RecordType::baseband_power_phase, 5};
  return std::nullopt;
}

double load_element(ElementType type, ByteView elements, size_t index) {
  if (type == ElementType::byte) return elements[index];
  if (type == ElementType::integer) return load<int32_t>(elements, 4 * index);
  return as_decimal(load<float>(elements, 4 * index));
}

std::optional<Message> parse_reply(ByteView payload) {
  constexpr size_t count_offset = 10;
  constexpr size_t elements_offset = 14;
  if (payload.size() < count_offset) return std::nullopt;
  const auto type = ElementType{payload[1]};
  if (type < ElementType::byte || type > ElementType::text) return std::nullopt;
  Reply reply{.content_id = load<uint32_t>(payload, 2), .info = load<uint32_t>(payload, 6)};
  // An empty reply has no count, and any reply may end with one byte that gives the element size.
  if (payload.size() <= count_offset + 1) return reply;
  if (payload.size() < elements_offset) return std::nullopt;
  const size_t count = load<uint32_t>(payload, count_offset);
  const size_t size = type == ElementType::integer || type == ElementType::real ? 4 * count : count;
  const ByteView elements = payload.subspan(elements_offset);
  if (elements.size() != size && elements.size() != size + 1) return std::nullopt;
  if (type == ElementType::text) {
    reply.text = as_text(elements.first(size));
    return reply;
  }
  for (size_t i = 0; i < count; ++i) reply.numbers.push_back(load_element(type, elements, i));
  return reply;
}

}  // namespace

std::optional<size_t> frame_payload_size(ByteView head) {
  const auto place = find_record(head);
  if (!place) return std::nullopt;
  const auto size = record_size(place->type, head.subspan(place->offset));
  return size ? std::optional(place->offset + *size) : std::nullopt;
}

std::optional<Message> parse_message(ByteView payload) {
  if (payload.empty()) return std::nullopt;
  if (frame_payload_size(payload) == payload.size()) {
    const RecordPlace place = *find_record(payload);
    return parse_record(place.type, payload.subspan(place.offset));
  }
  const auto type = MessageType{payload[0]};
  if (type == MessageType::reply) return parse_reply(payload);
  if (type == MessageType::acknowledge && payload.size() == 1) return Acknowledge{};
  if (payload.size() != 5) return std::nullopt;
  const auto word = load<uint32_t>(payload, 1);
  if (type == MessageType::pong) return Pong{word};
  if (type == MessageType::event) return Event{word};
  if (type == MessageType::error) return Refusal{word};
  return std::nullopt;
}

std::string to_string(Refusal refusal) {
  static const std::map<uint32_t, std::string_view> meanings{
      {1, "not recognised, or the radar chip did not answer"},
      {2, "not supported"},
      {3, "busy"},
      {4, "register access timed out"},
      {5, "the oscillator did not lock"},
      {6, "the chip's regulator failed"},
      {7, "the chip's firmware failed its check"},
      {8, "the upload of the chip's firmware timed out"},
      {12, "bad DAC step"},
      {13, "the frame timer could not be set"},
      {15, "band not supported"},
      {16, "frame area too large"},
      {17, "the frame area starts beyond its end"},
      {18, "PRF divider too small"},
      {20, "bad centre frequency"},
      {21, "bad transmit power"},
      {27, "the common PLL did not lock"},
      {28, "the transmit PLL did not lock"},
      {29, "the receive PLL did not lock"},
      {0x21, "the command failed"},
      {0x22, "the module is restarting"},
      {Refusal::not_initialised, "the radar chip is not initialised"}};
  const auto found = meanings.find(refusal.code);
  if (found == meanings.end()) return fmt::format("error {}", refusal.code);
  return fmt::format("error {}, {}", refusal.code, found->second);
}

}  // namespace vitals::x4
