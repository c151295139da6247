#pragma once

#include <chrono>
#include <cstdint>

namespace google::protobuf {
class Duration;
class Timestamp;
}  // namespace google::protobuf

namespace vitals {

using SteadyTime = std::chrono::steady_clock::time_point;
using WallTime = std::chrono::system_clock::time_point;
using Span = std::chrono::nanoseconds;

// One instant on both clocks. Delays and deadlines use `steady`; `wall` only labels things, so that
// a step of the wall clock disturbs nothing.
struct Moment {
  SteadyTime steady{};
  WallTime wall{};

  static Moment now();
  Moment operator+(Span span) const { return {steady + span, wall + span}; }
  Span operator-(const Moment& earlier) const { return steady - earlier.steady; }
};

google::protobuf::Timestamp to_message(WallTime time);
google::protobuf::Duration to_message(Span span);
WallTime from_message(const google::protobuf::Timestamp& time);

int64_t unix_seconds(WallTime time);

}  // namespace vitals
