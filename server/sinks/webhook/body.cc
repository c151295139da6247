#include "server/sinks/webhook/body.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/time_schema.h"
#include "server/sinks/delivery/escalation.h"

namespace vitals::webhook {
namespace {

using namespace sink_json;
using Fields = std::map<std::string, Json>;

std::string answered_by(const v1::Alert& alert) {
  return alert.has_pause() ? alert.pause().actor() : alert.acknowledgement().actor();
}

std::string headline_of(const Outbox::Outgoing& outgoing) {
  const v1::Alert& alert = outgoing.message.notice().alert();
  const v1::NoticeKind kind = outgoing.message.notice().kind();
  std::string priority = absl::AsciiStrToUpper(enum_word(alert.priority()));
  if (is_call(kind) && !outgoing.needs_answer) return "Since answered or over";
  switch (kind) {
    case v1::NOTICE_KIND_ESCALATED:
      return priority + ", unanswered";
    case v1::NOTICE_KIND_REMINDER:
      return priority + ", still unanswered";
    case v1::NOTICE_KIND_RESUMED:
      return priority + ", again";
    case v1::NOTICE_KIND_ACKNOWLEDGED:
      return "Acknowledged by " + answered_by(alert);
    case v1::NOTICE_KIND_PAUSED:
      return "Paused by " + answered_by(alert);
    case v1::NOTICE_KIND_LATCHED:
      return "Ended, but not acknowledged";
    case v1::NOTICE_KIND_CLEARED:
      return "Closed";
    default:
      return priority;
  }
}

// One line for a pager, with what matters most first.
std::string text_of(const Outbox::Outgoing& outgoing, const std::string& place, Span delay) {
  const v1::Alert& alert = outgoing.message.notice().alert();
  std::string text;
  if (alert.provenance() == v1::PROVENANCE_SIMULATION ||
      alert.provenance() == v1::PROVENANCE_REPLAY) {
    text = fmt::format("[{}] ", enum_word(alert.provenance()));
  }
  text += fmt::format("{}: {}, {}", headline_of(outgoing), alert.title(), place);
  // The advice for a fault that is over would read as if it were not.
  const bool is_mended =
      alert.state() == v1::ALERT_STATE_CLEARED && alert.category() == v1::ALERT_CATEGORY_TECHNICAL;
  if (!alert.detail().empty() && !is_mended) text += ": " + alert.detail();
  if (alert.state() == v1::ALERT_STATE_LATCHED && is_call(outgoing.message.notice().kind())) {
    text += " (it has ended)";
  }
  if (const auto minutes = delay / std::chrono::minutes(1); minutes > 0) {
    text += fmt::format(" ({} min ago)", minutes);
  }
  return text;
}

Fields fields_in(const Json& usual) {
  Fields fields;
  for (const auto& [name, value] : usual.items()) {
    if (!value.is_object()) {
      fields[name] = value;
      continue;
    }
    for (const auto& [inner, its_value] : value.items())
      fields[fmt::format("{}.{}", name, inner)] = its_value;
  }
  return fields;
}

// Chats make links of <...>, and call everyone who is named after an @.
std::string as_plain_text(const Json& value) {
  if (!value.is_string()) return value.is_null() ? "" : value.dump();
  return absl::StrReplaceAll(value.get<std::string>(), {{"<", "‹"}, {">", "›"}, {"@", "＠"}});
}

std::string filled_text(std::string_view pattern, const Fields& fields) {
  std::string text;
  for (size_t start = 0; (start = pattern.find("{{")) != std::string_view::npos;) {
    const size_t end = pattern.find("}}", start);
    if (end == std::string_view::npos) throw invalid_argument("a '{{' has no '}}'; close it");
    std::string name(pattern.substr(start + 2, end - start - 2));
    absl::StripAsciiWhitespace(&name);
    const auto field = fields.find(name);
    if (field == fields.end()) {
      const auto known = names_of(fields, [](const auto& entry) { return entry.first; });
      throw invalid_argument(unknown_name("field", printable(name), known));
    }
    text.append(pattern.substr(0, start)).append(as_plain_text(field->second));
    pattern.remove_prefix(end + 2);
  }
  return text.append(pattern);
}

}  // namespace

Json usual_body(const Outbox::Outgoing& outgoing, const Hospital& hospital, WallTime now) {
  const v1::StoredMessage& message = outgoing.message;
  const v1::Alert& alert = message.notice().alert();
  const std::string location = hospital.location_of(alert.bed_id()).value_or(Location()).to_words();
  const std::string bed = alert.bed_id() == hospital.device_name ? "" : alert.bed_id();
  const std::string place =
      location.empty() ? Location{hospital.device_name, "", bed}.to_words() : location;
  return {{"id", message.id()},
          {"event", enum_word(message.notice().kind())},
          {"time", to_text(message.time())},
          {"needs_answer", outgoing.needs_answer && is_unanswered(alert)},
          {"text", text_of(outgoing, place, now - from_message(message.time()))},
          {"device", hospital.device_name},
          {"location", text_or_null(location)},
          {"answered_by", text_or_null(answered_by(alert))},
          {"alert", alert_json(alert)}};
}

BodyTemplate::BodyTemplate(const std::string& text) {
  constexpr size_t longest_template = 4096;
  constexpr int deepest = 16;
  bool is_too_deep = false;
  const auto watch_depth = [&](int depth, Json::parse_event_t /*event*/, Json& /*part*/) {
    is_too_deep |= depth > deepest;
    return true;
  };
  if (text.size() <= longest_template) pattern_ = Json::parse(text, watch_depth, false);
  if (!pattern_.is_structured() || is_too_deep) {
    throw invalid_argument(
        R"(give JSON of up to 4096 bytes and 16 levels, with each field inside a string, and put )"
        R"(single quotes around it all: '{"text": "{{text}}"}')");
  }
  fill(usual_body({}, {}, {}));
}

Json BodyTemplate::fill(const Json& usual) const {
  const Fields fields = fields_in(usual);
  Json body = pattern_;
  for (std::vector<Json*> parts{&body}; !parts.empty();) {
    Json& part = *parts.back();
    parts.pop_back();
    if (part.is_string()) part = filled_text(part.get<std::string>(), fields);
    if (!part.is_structured()) continue;
    for (Json& inner : part) parts.push_back(&inner);
  }
  return body;
}

}  // namespace vitals::webhook
