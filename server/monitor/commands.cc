#include "server/monitor/commands.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/yaml_file.h"
#include "server/config/settings.h"
#include "server/monitor/bed_resource.h"

namespace vitals::commands {
namespace {

template <class Request>
SeenAlert alert_seen_in(const Request& request) {
  return {request.id(),
          request.has_occurrence() ? std::optional(request.occurrence()) : std::nullopt};
}

template <class Request>
std::optional<double> duration_s_in(const Request& request) {
  if (!request.has_duration()) return std::nullopt;
  return static_cast<double>(request.duration().seconds()) + request.duration().nanos() / 1e9;
}

// "SpO2 < 90" has none.
bool has_markup(const std::string& text) {
  return text.end() != std::ranges::adjacent_find(text, [](char first, unsigned char second) {
           return first == '<' &&
                  (std::isalpha(second) != 0 || second == '/' || second == '!' || second == '?');
         });
}

// It may be empty. The error does not repeat it, since it may be a patient's name.
std::string checked_text(const std::string& given, const std::string& field) {
  const size_t first = given.find_first_not_of(' ');
  if (first == std::string::npos) return {};
  std::string text = given.substr(first, given.find_last_not_of(' ') - first + 1);
  check_name(text, field);
  if (has_markup(text)) throw invalid_argument("give plain text, with no <markup>", field);
  return text;
}

// One patient in two beds would have half of their chart in each.
std::string checked_patient_id(const Monitor& monitor, const std::string& given,
                               const std::string& bed_id) {
  std::string id = checked_text(given, "patient_id");
  for (const auto& [other_id, other] : monitor.listed_beds()) {
    if (id.empty() || other_id == bed_id || other->resource().stay().patient_id() != id) continue;
    throw Error(
        Error::Kind::already_exists,
        fmt::format("bed {} has a patient with this id; transfer them, or check the id", other_id),
        "patient_id");
  }
  return id;
}

// The bed of a request that has `bed_id`, `actor` and `etag`.
template <class Request>
Bed& bed_as_seen(Monitor& monitor, const Request& request) {
  Bed& bed = monitor.bed_to_change(request.bed_id(), "bed_id");
  check_name(request.actor(), "actor");
  const Care& care = bed.state().care;
  if (request.etag().empty() || request.etag() == etag_of(care)) return bed;
  throw Error(Error::Kind::conflict,
              fmt::format("this bed was changed{} since you looked; look again, and repeat your "
                          "change if it is still needed",
                          care.changed_by.empty() ? "" : " by " + care.changed_by),
              "etag");
}

v1::Bed finish(Monitor& monitor, const std::string& bed_id, Moment now) {
  monitor.carry_out(bed_id, now);
  return monitor.bed(bed_id, "bed_id").resource();
}

// `answer` takes the bed that has the alert, and returns the alert.
template <class Request, class Answer>
v1::Alert answer_alert(Monitor& monitor, const Request& request, Moment now, Answer answer) {
  check_name(request.actor(), "actor");
  const auto [bed_id, bed] = monitor.owner_of_alert(request.id());
  const Alert alert = answer(bed);
  monitor.carry_out(bed_id, now);
  return to_message(alert, bed_id);
}

void refuse_changes_to_technical_alerts(const GivenRules& present, const GivenRules& next) {
  for (const RuleDefinition& rule : rule_table()) {
    const auto given_in = [&](const GivenRules& rules) {
      const auto found = rules.find(rule.key);
      return found == rules.end() ? GivenRule() : found->second;
    };
    if (is_about_patient(rule.key) || !next.contains(rule.key) ||
        given_in(next) == given_in(present)) {
      continue;
    }
    throw Error(Error::Kind::permission_denied,
                fmt::format("'{}' is not about the patient, so only an admin may change it; to "
                            "silence a bed for a while, use standby",
                            rule.key),
                fmt::format("limits.{}", rule.key));
  }
}

}  // namespace

v1::Alert carry_out(Monitor& monitor, const v1::AcknowledgeAlertRequest& request, Moment now) {
  return answer_alert(monitor, request, now, [&](Bed& bed) {
    return bed.acknowledge(alert_seen_in(request), request.actor(), now);
  });
}

v1::Alert carry_out(Monitor& monitor, const v1::PauseAlertRequest& request, Moment now) {
  // A wrong request is refused as such, whether or not the alert is open.
  checked_pause(duration_s_in(request));
  return answer_alert(monitor, request, now, [&](Bed& bed) {
    return bed.pause(alert_seen_in(request), request.actor(), duration_s_in(request), now);
  });
}

v1::Alert carry_out(Monitor& monitor, const v1::ResumeAlertRequest& request, Moment now) {
  return answer_alert(monitor, request, now,
                      [&](Bed& bed) { return bed.end_pause(request.id(), request.actor(), now); });
}

v1::Alert carry_out(Monitor& monitor, const v1::RaiseTestAlarmRequest& request, Moment now) {
  Bed& bed = request.bed_id().empty() ? monitor.daemon_as_bed(now)
                                      : monitor.bed_to_change(request.bed_id(), "bed_id");
  check_name(request.actor(), "actor");
  if (!v1::AlertPriority_IsValid(request.priority())) {
    throw invalid_argument("give low, medium or high", "priority");
  }
  const AlertPriority priority = request.priority() == v1::ALERT_PRIORITY_UNSPECIFIED
                                     ? AlertPriority::high
                                     : from_message_enum<AlertPriority>(request.priority());
  const Alert alert = bed.raise_test_alarm(priority, request.actor(), now);
  monitor.carry_out(request.bed_id(), now);
  return to_message(alert, request.bed_id());
}

v1::Bed carry_out(Monitor& monitor, const v1::DeclareBedEmptyRequest& request, Moment now) {
  Bed& bed = monitor.bed_to_change(request.id(), "id");
  check_name(request.actor(), "actor");
  bed.declare_empty(request.actor(), now);
  return finish(monitor, request.id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::BeginStandbyRequest& request, Moment now) {
  Bed& bed = bed_as_seen(monitor, request);
  const std::string reason = checked_text(request.reason(), "reason");
  if (reason.empty()) throw invalid_argument("say why, such as 'washing'", "reason");
  bed.begin_standby({reason, duration_s_in(request), request.until_back()}, request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::EndStandbyRequest& request, Moment now) {
  bed_as_seen(monitor, request).end_standby(request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::UpdateLimitsRequest& request, Moment now,
                  bool is_admin) {
  Bed& bed = bed_as_seen(monitor, request);
  const GivenRules& present = bed.state().care.limits;
  v1::AlertSettings merged = to_message(present);
  update_fields(request.limits(), request.update_mask(), merged);
  const GivenRules limits = within_field("limits", [&] { return given_rules_in(merged); });
  if (!is_admin) refuse_changes_to_technical_alerts(present, limits);
  bed.set_limits(limits, request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::AdmitPatientRequest& request, Moment now) {
  bed_as_seen(monitor, request)
      .admit({.stay_id = monitor.new_id(),
              .bed_id = request.bed_id(),
              .name = checked_text(request.name(), "name"),
              .patient_id = checked_patient_id(monitor, request.patient_id(), request.bed_id()),
              .profile = profile_in(request.profile()),
              .limits = within_field("limits", [&] { return given_rules_in(request.limits()); }),
              .transferred_from = checked_text(request.transferred_from(), "transferred_from")},
             request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::CorrectStayRequest& request, Moment now) {
  Bed& bed = bed_as_seen(monitor, request);
  Correction correction{.profile = profile_in(request.profile())};
  if (request.has_name()) correction.name = checked_text(request.name(), "name");
  if (request.has_patient_id()) {
    correction.patient_id = checked_patient_id(monitor, request.patient_id(), request.bed_id());
  }
  bed.correct(correction, request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::TransferPatientRequest& request, Moment now) {
  Bed& from = bed_as_seen(monitor, request);
  Bed& to = monitor.bed_to_change(request.to_bed_id(), "to_bed_id");
  if (&from == &to) throw invalid_argument("the patient is in that bed already", "to_bed_id");
  from.transfer_to(to, {request.force(), request.bed_is_empty(), request.to_bed_id()},
                   request.actor(), now);
  monitor.carry_out(request.bed_id(), now);
  return finish(monitor, request.to_bed_id(), now);
}

v1::Bed carry_out(Monitor& monitor, const v1::DischargePatientRequest& request, Moment now,
                  bool has_patient_settings) {
  Bed& bed = bed_as_seen(monitor, request);
  const Care& care = bed.state().care;
  if (!care.stay && care.limits.empty() && !care.standby && !has_patient_settings) {
    throw Error(Error::Kind::failed_precondition,
                "nobody is admitted to this bed, and it has the site's defaults already");
  }
  const Discharge order{request.force(), request.bed_is_empty(),
                        checked_text(request.transferred_to(), "transferred_to")};
  request.validate_only() ? bed.check_can_discharge(order)
                          : bed.discharge(order, request.actor(), now);
  return finish(monitor, request.bed_id(), now);
}

v1::Stay erase_identity(Monitor& monitor, v1::Stay stay, const std::string& actor, Moment now) {
  check_name(actor, "actor");
  if (const BedMonitor* present = monitor.bed_of_stay(stay.id())) {
    const std::string& bed_id = present->resource().id();
    monitor.bed_to_change(bed_id, "id").erase_identity(actor, now);
    return finish(monitor, bed_id, now).stay();
  }
  stay.clear_name();
  stay.clear_patient_id();
  stay.set_identity_erased(true);
  monitor.record(stay, now);
  monitor.record_action_on(stay, ActionKind::identity_erased, actor, now);
  return stay;
}

}  // namespace vitals::commands
