#include "sensors/formats/schema/time_schema.h"

#include <algorithm>

#include <google/protobuf/util/time_util.h>

namespace vitals {

using google::protobuf::util::TimeUtil;

google::protobuf::Timestamp to_message(WallTime time) {
  return TimeUtil::NanosecondsToTimestamp(Span(time.time_since_epoch()).count());
}

google::protobuf::Duration to_message(Span span) {
  return TimeUtil::NanosecondsToDuration(span.count());
}

WallTime from_message(const google::protobuf::Timestamp& time) {
  constexpr int64_t year_2100_s = 4'102'444'800;
  const std::chrono::seconds whole(std::clamp<int64_t>(time.seconds(), 0, year_2100_s));
  return WallTime(whole + Span(time.nanos()));
}

}  // namespace vitals
