#pragma once

#include <optional>

#include "sensors/core/bytes.h"

namespace vitals::sim {

// The module's side of the framing, with its weakness: junk that looks like the head of a counted
// packet makes it deaf until that many bytes have come, or its buffer is full.
class CommandDecoder {
 public:
  // The payload that this byte completes, if any.
  std::optional<Bytes> take(uint8_t byte);

 private:
  enum class State { idle, packet, escape, length, counting };

  State state_ = State::idle;
  Bytes body_;
  size_t markers_ = 0;
  size_t left_ = 0;
};

}  // namespace vitals::sim
