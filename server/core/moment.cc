#include "server/core/moment.h"

#include <google/protobuf/util/time_util.h>

namespace vitals {

using google::protobuf::util::TimeUtil;

Moment Moment::now() {
  return {std::chrono::steady_clock::now(), std::chrono::system_clock::now()};
}

google::protobuf::Timestamp to_message(WallTime time) {
  return TimeUtil::NanosecondsToTimestamp(Span(time.time_since_epoch()).count());
}

google::protobuf::Duration to_message(Span span) {
  return TimeUtil::NanosecondsToDuration(span.count());
}

WallTime from_message(const google::protobuf::Timestamp& time) {
  return WallTime(Span(TimeUtil::TimestampToNanoseconds(time)));
}

int64_t unix_seconds(WallTime time) {
  return std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()).count();
}

}  // namespace vitals
