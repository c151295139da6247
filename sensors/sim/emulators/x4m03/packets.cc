#include "sensors/sim/emulators/x4m03/packets.h"

#include "sensors/formats/x4/framing.h"

namespace vitals::sim {
namespace {

using namespace x4;

Bytes reply(ElementType type, uint32_t content_id, uint32_t info, ByteView elements) {
  const uint8_t size = type == ElementType::integer || type == ElementType::real ? 4 : 1;
  Bytes payload = pack(MessageType::reply, type, content_id, info,
                       static_cast<uint32_t>(elements.size() / size));
  append(payload, elements);
  if (type != ElementType::integer) payload.push_back(size);
  return escaped_packet(payload);
}

}  // namespace

Bytes packet(Acknowledge /*acknowledge*/) { return escaped_packet(pack(MessageType::acknowledge)); }

Bytes packet(Pong pong) { return escaped_packet(pack(MessageType::pong, pong)); }

Bytes packet(Event event) { return escaped_packet(pack(MessageType::event, event)); }

Bytes packet(Refusal refusal) { return escaped_packet(pack(MessageType::error, refusal.code)); }

Bytes packet(const Record& record) {
  Bytes payload = pack(MessageType::data, ElementType::real, uint32_t{0}, record.counter,
                       static_cast<uint32_t>(record.values.size()));
  append(payload, bytes_of(record.values));
  return counted_packet(payload);
}

Bytes packet(SystemInfo item, std::string_view text) {
  return reply(ElementType::text, static_cast<uint32_t>(Action::system_info),
               static_cast<uint32_t>(item), bytes_of(text));
}

Bytes packet(Parameter parameter, ElementType type, ByteView elements) {
  return reply(type, static_cast<uint32_t>(parameter), 0, elements);
}

}  // namespace vitals::sim
