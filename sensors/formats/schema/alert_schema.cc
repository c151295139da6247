#include "sensors/formats/schema/alert_schema.h"

#include <cctype>

#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/time_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

static_assert(to_message_enum<int>(AlertCategory::technical) == v1::ALERT_CATEGORY_TECHNICAL &&
              to_message_enum<int>(AlertPriority::high) == v1::ALERT_PRIORITY_HIGH &&
              to_message_enum<int>(AlertState::latched) == v1::ALERT_STATE_LATCHED &&
              to_message_enum<int>(AlertChange::resumed) == v1::ALERT_CHANGE_RESUMED &&
              to_message_enum<int>(AlertChange::cleared) == v1::AlertChange_MAX);

v1::Acknowledgement acknowledgement_message(const Alert::Acknowledgement& word) {
  v1::Acknowledgement message;
  message.set_actor(word.actor);
  *message.mutable_time() = to_message(word.time);
  return message;
}

Alert::Acknowledgement acknowledgement_of(const v1::Acknowledgement& message) {
  return {message.actor(), from_message(message.time())};
}

}  // namespace

v1::AlertType alert_type_of(const AlertDefinition& row) {
  std::string name = "ALERT_TYPE_" + row.type;
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  if (v1::AlertType type{}; v1::AlertType_Parse(name, &type)) return type;
  throw Error(Error::Kind::not_found, "AlertType needs the value " + name);
}

const AlertDefinition* find_alert(v1::AlertType type) { return find_alert(enum_word(type)); }

v1::Alert to_message(const Alert& alert, const std::string& bed_id) {
  const AlertDefinition& row = definition_of(alert.subject);
  v1::Alert message;
  message.set_id(alert.id);
  message.set_type(alert_type_of(row));
  message.set_category(to_message_enum<v1::AlertCategory>(row.category));
  message.set_priority(to_message_enum<v1::AlertPriority>(alert.priority));
  message.set_state(to_message_enum<v1::AlertState>(alert.state));
  message.set_bed_id(bed_id);
  message.set_sensor_id(alert.subject.sensor_id);
  if (alert.provenance) message.set_provenance(to_message(*alert.provenance));
  message.set_title(row.title);
  message.set_detail(alert.detail);
  *message.mutable_raise_time() = to_message(alert.raise_time);
  if (alert.end_time) *message.mutable_end_time() = to_message(*alert.end_time);
  if (alert.clear_time) *message.mutable_clear_time() = to_message(*alert.clear_time);
  message.set_occurrence_count(alert.occurrence_count);
  if (alert.acknowledgement) {
    *message.mutable_acknowledgement() = acknowledgement_message(*alert.acknowledgement);
  }
  for (const Alert::Acknowledgement& earlier : alert.earlier_acknowledgements) {
    *message.add_earlier_acknowledgements() = acknowledgement_message(earlier);
  }
  message.set_episode_count(alert.episode_count);
  message.set_stay_id(alert.stay_id);
  message.set_test(row.is_test);
  if (alert.pause) {
    message.mutable_pause()->set_actor(alert.pause->actor);
    *message.mutable_pause()->mutable_end_time() = to_message(alert.pause->end_time);
  }
  return message;
}

v1::AlertEvent to_message(const AlertEvent& event, const std::string& bed_id) {
  v1::AlertEvent message;
  *message.mutable_time() = to_message(event.time);
  message.set_change(to_message_enum<v1::AlertChange>(event.change));
  *message.mutable_alert() = to_message(event.alert, bed_id);
  if (event.sensor_time) *message.mutable_sensor_time() = to_message(*event.sensor_time);
  return message;
}

Alert from_message(const v1::Alert& message) {
  Alert alert{.id = message.id(),
              .subject = {enum_word(message.type()), message.sensor_id()},
              .priority = from_message_enum<AlertPriority>(message.priority()),
              .state = from_message_enum<AlertState>(message.state()),
              .detail = message.detail(),
              .raise_time = from_message(message.raise_time()),
              .occurrence_count = message.occurrence_count(),
              .episode_count = message.episode_count(),
              .stay_id = message.stay_id()};
  if (message.provenance() != v1::PROVENANCE_UNSPECIFIED) {
    alert.provenance = from_message_enum<Provenance>(message.provenance());
  }
  if (message.has_end_time()) alert.end_time = from_message(message.end_time());
  if (message.has_clear_time()) alert.clear_time = from_message(message.clear_time());
  if (message.has_acknowledgement()) {
    alert.acknowledgement = acknowledgement_of(message.acknowledgement());
  }
  for (const v1::Acknowledgement& earlier : message.earlier_acknowledgements()) {
    alert.earlier_acknowledgements.push_back(acknowledgement_of(earlier));
  }
  if (message.has_pause()) {
    alert.pause = {message.pause().actor(), from_message(message.pause().end_time())};
  }
  return alert;
}

}  // namespace vitals
