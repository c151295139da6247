#include "server/sinks/alert_json.h"

#include <google/protobuf/util/time_util.h>

#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals::sink_json {

std::string to_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string to_text(const google::protobuf::Timestamp& time) {
  // Protobuf throws at an impossible time, which a damaged row can hold.
  return google::protobuf::util::TimeUtil::ToString(
      to_message(std::chrono::floor<std::chrono::milliseconds>(from_message(time))));
}

Json provenance_json(v1::Provenance provenance) {
  return if_known(provenance != v1::PROVENANCE_UNSPECIFIED, enum_word(provenance));
}

Json alert_json(const v1::Alert& alert) {
  return {{"id", alert.id()},
          {"type", enum_word(alert.type())},
          {"category", enum_word(alert.category())},
          {"priority", enum_word(alert.priority())},
          {"state", enum_word(alert.state())},
          {"bed_id", text_or_null(alert.bed_id())},
          {"sensor_id", text_or_null(alert.sensor_id())},
          {"provenance", provenance_json(alert.provenance())},
          {"title", alert.title()},
          {"detail", alert.detail()},
          {"raise_time", to_text(alert.raise_time())},
          {"occurrence_count", alert.occurrence_count()},
          {"episode_count", alert.episode_count()},
          {"acknowledged", alert.has_acknowledgement()},
          {"paused", alert.has_pause()},
          {"test", alert.test()}};
}

}  // namespace vitals::sink_json
