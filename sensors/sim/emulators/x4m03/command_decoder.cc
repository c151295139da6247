#include "sensors/sim/emulators/x4m03/command_decoder.h"

#include <algorithm>

#include "sensors/formats/x4/framing.h"

namespace vitals::sim {

std::optional<Bytes> CommandDecoder::take(uint8_t byte) {
  constexpr size_t buffer_size = 8000;
  if (state_ == State::counting) {
    if (--left_ == 0) state_ = State::idle;
    return std::nullopt;
  }
  if (state_ == State::length) {
    body_.push_back(byte);
    if (body_.size() == sizeof(uint32_t)) {
      left_ = 1 + std::min<size_t>(load<uint32_t>(body_, 0), buffer_size);
      state_ = State::counting;
    }
    return std::nullopt;
  }
  markers_ = byte == x4::marker_byte ? markers_ + 1 : 0;
  if (markers_ == 4 || (byte == x4::start_byte && state_ != State::escape)) {
    state_ = markers_ == 4 ? State::length : State::packet;
    markers_ = 0;
    body_.clear();
  } else if (state_ == State::packet && byte == x4::end_byte) {
    state_ = State::idle;
    const auto payload = x4::checked_payload(body_);
    if (payload) return Bytes(payload->begin(), payload->end());
  } else if (state_ == State::packet && byte == x4::escape_byte) {
    state_ = State::escape;
  } else if (state_ != State::idle) {
    body_.push_back(byte);
    state_ = body_.size() < buffer_size ? State::packet : State::idle;
  }
  return std::nullopt;
}

}  // namespace vitals::sim
