#include "sensors/formats/schema/care_schema.h"

#include <algorithm>

#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/time_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {

static_assert(to_message_enum<int>(ActionKind::declared_empty) == v1::ACTION_KIND_DECLARED_EMPTY &&
              to_message_enum<int>(ActionKind::bed_deleted) == v1::ActionKind_MAX &&
              to_message_enum<int>(EpisodeKind::breathing_unwatched) == v1::EpisodeKind_MAX);

v1::Stay to_message(const Stay& stay) {
  v1::Stay message;
  message.set_id(stay.id);
  message.set_name(stay.name);
  message.set_patient_id(stay.patient_id);
  message.set_profile(to_message(stay.profile));
  for (const Stay::Place& place : stay.places) {
    v1::Stay::Place& added = *message.add_places();
    added.set_bed_id(place.bed_id);
    *added.mutable_start_time() = to_message(place.start);
    if (place.end) *added.mutable_end_time() = to_message(*place.end);
  }
  message.set_identity_erased(stay.is_erased);
  message.set_provenance(to_message(stay.provenance));
  if (!stay.last_limits.empty()) *message.mutable_last_limits() = to_message(stay.last_limits);
  return message;
}

Stay from_message(const v1::Stay& message) {
  if (message.places().empty()) throw Error(Error::Kind::bad_data, "it holds a stay in no bed");
  Stay stay{.id = message.id(),
            .name = message.name(),
            .patient_id = message.patient_id(),
            .profile = from_message_enum<Profile>(message.profile()),
            .is_erased = message.identity_erased(),
            .provenance = from_message_enum<Provenance>(message.provenance()),
            .last_limits = given_rules_in(message.last_limits())};
  for (const v1::Stay::Place& place : message.places()) {
    stay.places.push_back({place.bed_id(), from_message(place.start_time())});
    if (place.has_end_time()) stay.places.back().end = from_message(place.end_time());
  }
  return stay;
}

v1::Standby to_message(const Standby& standby, Span now) {
  v1::Standby message;
  message.set_actor(standby.actor);
  message.set_reason(standby.reason);
  *message.mutable_start_time() = to_message(standby.start_time);
  *message.mutable_end_time() = to_message(standby.end_time);
  *message.mutable_remaining() = to_message(std::max(standby.ends_at - now, Span{}));
  message.set_until_back(standby.phase != StandbyPhase::timed);
  return message;
}

v1::Action to_message(const Action& action, const std::string& bed_id) {
  v1::Action message;
  *message.mutable_time() = to_message(action.time);
  message.set_kind(to_message_enum<v1::ActionKind>(action.kind));
  message.set_actor(action.actor);
  message.set_bed_id(bed_id);
  message.set_stay_id(action.stay_id);
  message.set_detail(action.detail);
  message.set_reason(action.reason);
  message.set_alert_id(action.alert_id);
  return message;
}

v1::Episode to_message(const Episode& episode, const std::string& bed_id) {
  v1::Episode message;
  message.set_bed_id(bed_id);
  message.set_stay_id(episode.stay_id);
  message.set_kind(to_message_enum<v1::EpisodeKind>(episode.kind));
  *message.mutable_start_time() = to_message(episode.start);
  if (episode.end) *message.mutable_end_time() = to_message(*episode.end);
  message.set_provenance(to_message(episode.provenance));
  if (episode.depth_share) message.set_depth_share(*episode.depth_share);
  if (episode.saturation) {
    message.set_lowest_spo2_percent(episode.saturation->lowest_percent);
    message.set_spo2_fall_percent(episode.saturation->points);
  }
  for (const KeptWave& wave : episode.waves) {
    v1::Episode::Wave& added = *message.add_waves();
    *added.mutable_start_time() = to_message(wave.start);
    added.set_rate_hz(KeptWave::rate_hz);
    added.mutable_samples()->Add(wave.samples.begin(), wave.samples.end());
  }
  return message;
}

Episode from_message(const v1::Episode& message) {
  Episode episode{.kind = from_message_enum<EpisodeKind>(message.kind()),
                  .start = from_message(message.start_time()),
                  .provenance = from_message_enum<Provenance>(message.provenance()),
                  .stay_id = message.stay_id()};
  if (message.has_end_time()) episode.end = from_message(message.end_time());
  if (message.has_depth_share()) episode.depth_share = message.depth_share();
  if (message.has_lowest_spo2_percent()) {
    episode.saturation = {message.lowest_spo2_percent(), message.spo2_fall_percent()};
  }
  for (const v1::Episode::Wave& wave : message.waves()) {
    episode.waves.push_back(
        {from_message(wave.start_time()), {wave.samples().begin(), wave.samples().end()}});
  }
  return episode;
}

}  // namespace vitals
