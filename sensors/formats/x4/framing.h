#pragma once

#include <optional>

#include "sensors/core/bytes.h"
#include "sensors/formats/x4/messages.h"

// Two framings share the stream. Commands and replies are escaped and have a checksum. Radar frames
// have neither: a marker and a length come first, and any byte may follow.
namespace vitals::x4 {

inline constexpr uint8_t marker_byte = 0x7C;
inline constexpr uint8_t start_byte = 0x7D;
inline constexpr uint8_t end_byte = 0x7E;
inline constexpr uint8_t escape_byte = 0x7F;

Bytes escaped_packet(ByteView payload);
Bytes counted_packet(ByteView payload);

// The payload, given the unescaped bytes between start and end. Empty if the checksum is wrong.
std::optional<ByteView> checked_payload(ByteView body);

// Finds the module's messages in a stream that may start anywhere, hold junk and lose bytes. The
// messages do not depend on how the stream is split.
class Decoder {
 public:
  void feed(ByteView bytes);
  // Empty when more bytes are needed.
  std::optional<Message> next();

  size_t skipped_bytes() const { return skipped_bytes_; }
  size_t pending_bytes() const { return buffer_.size() - position_; }

 private:
  Bytes buffer_;
  size_t position_ = 0;
  size_t skipped_bytes_ = 0;
};

}  // namespace vitals::x4
