#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sensors/core/bytes.h"
#include "sensors/formats/x4/record.h"

// What the module sends.
namespace vitals::x4 {

enum class MessageType : uint8_t {
  pong = 0x01,
  acknowledge = 0x10,
  reply = 0x11,
  error = 0x20,
  event = 0x30,
  application = 0x50,
  data = 0xA0,
};

enum class ElementType : uint8_t { byte = 0x10, integer = 0x11, real = 0x12, text = 0x13 };

enum class Pong : uint32_t { ready = 0xAAEEAEEA, not_ready = 0xAEEAEEAA, safe_mode = 0xFFEEFEEF };

enum class Event : uint32_t { booting = 0x10, ready = 0x11 };

struct Acknowledge {
  bool operator==(const Acknowledge&) const = default;
};

struct Refusal {
  static constexpr uint32_t not_recognised = 1;
  static constexpr uint32_t not_initialised = 0xFFFFFFFF;

  uint32_t code = 0;

  bool operator==(const Refusal&) const = default;
};

// The answer to a getter.
struct Reply {
  uint32_t content_id = 0;  // a Parameter, or Action::system_info
  uint32_t info = 0;        // a SystemInfo
  std::vector<double> numbers{};
  std::string text{};

  bool operator==(const Reply&) const = default;
};

using Message = std::variant<Pong, Event, Acknowledge, Refusal, Reply, Record>;

// Empty unless `payload` has a known type and exactly that type's size.
std::optional<Message> parse_message(ByteView payload);

// The size of the payload that starts with `head`, if it is a radar frame's.
std::optional<size_t> frame_payload_size(ByteView head);

// Such as "error 27, the common PLL did not lock".
std::string to_string(Refusal refusal);

}  // namespace vitals::x4
