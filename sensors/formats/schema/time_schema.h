#pragma once

#include "pipeline/core/moment.h"

namespace google::protobuf {
class Duration;
class Timestamp;
}  // namespace google::protobuf

namespace vitals {

google::protobuf::Timestamp to_message(WallTime time);
google::protobuf::Duration to_message(Span span);
// A time before 1970 or after 2100 comes out as that bound, so that no sum of times overflows.
WallTime from_message(const google::protobuf::Timestamp& time);

}  // namespace vitals
