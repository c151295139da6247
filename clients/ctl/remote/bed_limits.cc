#include "clients/ctl/remote/bed_limits.h"

#include <algorithm>

#include <fmt/format.h>
#include <google/protobuf/text_format.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/yaml_file.h"

namespace vitals::remote {
namespace {

using google::protobuf::FieldDescriptor;

// One value of the alert settings, such as "heart_rate.high_bpm".
struct LimitField {
  const FieldDescriptor* rule;
  const FieldDescriptor* part;

  std::string path() const { return rule->name() + "." + part->name(); }

  // Empty if it is unset.
  std::string text_in(const v1::AlertSettings& settings) const {
    const auto& message = v1::AlertSettings::GetReflection()->GetMessage(settings, rule);
    if (!message.GetReflection()->HasField(message, part)) return "";
    if (part->cpp_type() == FieldDescriptor::CPPTYPE_STRING) {
      const std::string hours = message.GetReflection()->GetString(message, part);
      return hours.empty() ? "all day" : hours;
    }
    std::string text;
    google::protobuf::TextFormat::PrintFieldValueToString(message, part, -1, &text);
    return text;
  }
};

std::vector<LimitField> limit_fields() {
  std::vector<LimitField> fields;
  const auto& settings = *v1::AlertSettings::descriptor();
  for (int i = 0; i < settings.field_count(); ++i) {
    const auto& rule = *settings.field(i)->message_type();
    const bool has_hours = find_rule(settings.field(i)->name())->may_have_hours;
    for (int j = 0; j < rule.field_count(); ++j) {
      if (has_hours || rule.field(j)->name() != "hours") {
        fields.push_back({settings.field(i), rule.field(j)});
      }
    }
  }
  return fields;
}

// Within a rule that exists, only its own few settings are offered.
LimitField limit_field_at(const std::string& path) {
  std::vector<LimitField> fields = limit_fields();
  const auto found = std::ranges::find(fields, path, &LimitField::path);
  if (found != fields.end()) return *found;
  const std::string key = path.substr(0, path.find('.'));
  if (find_rule(key) == nullptr) {
    const auto keys = names_of(rule_table(), [](const auto& row) { return std::string(row.key); });
    throw invalid_argument(unknown_name("alert", key, keys));
  }
  std::erase_if(fields, [&](const LimitField& field) { return field.rule->name() != key; });
  throw invalid_argument(unknown_name("setting", path, names_of(fields, &LimitField::path)));
}

std::string bounds_on(const LimitField& field, const v1::Bed& bed) {
  std::vector<std::string> parts;
  for (const v1::LimitBound& bound : bed.bounds()) {
    if (bound.always_on() && bound.setting() + ".enabled" == field.path()) {
      parts.emplace_back("always on");
    }
    if (bound.setting() != field.path()) continue;
    if (bound.has_least()) parts.push_back(fmt::format("at least {:g}", bound.least()));
    if (bound.has_most()) parts.push_back(fmt::format("at most {:g}", bound.most()));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

// One limit may move another, as a high limit does the critical one.
std::string changed_limits(const v1::Bed& before, const v1::Bed& after) {
  std::string lines;
  for (const LimitField& field : limit_fields()) {
    const std::string was = field.text_in(before.effective_alerts());
    const std::string now = field.text_in(after.effective_alerts());
    if (was == now) continue;
    lines += fmt::format("  {}: {} -> {}\n", field.path(), printable(was), printable(now));
  }
  return lines.empty() ? "Nothing to change.\n" : "Changed:\n" + lines;
}

}  // namespace

std::string assign_limit(const std::string& assignment, v1::AlertSettings& changed) {
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw invalid_argument(fmt::format("'{}' is not SETTING=VALUE, such as heart_rate.high_bpm=147",
                                       printable(assignment)));
  }
  const LimitField field = limit_field_at(assignment.substr(0, equals));
  const std::string value = assignment.substr(equals + 1);
  if (value.empty() || value == "default") return field.path();
  v1::AlertSettings one;
  try {
    read_yaml_value({field.rule->name(), field.part->name()}, value, one);
  } catch (const Error& error) {
    throw invalid_argument(field.path() + ": " + error.what());
  }
  changed.MergeFrom(one);
  return field.path();
}

Table limit_table(const v1::Bed& bed) {
  Table table = with_headings({"SETTING", "IN FORCE", "DEFAULT", "NOTE", "BOUNDS"});
  for (const LimitField& field : limit_fields()) {
    const std::string value = field.text_in(bed.effective_alerts());
    const std::string usual = field.text_in(bed.default_alerts());
    const bool is_changed = bed.has_default_alerts() && value != usual;
    if (value.empty() || !(is_changed || is_about_patient(field.rule->name()))) continue;
    table.push_back({{field.path()},
                     {value, is_changed ? Tone::caution : Tone::plain},
                     {usual},
                     {is_changed ? "changed" : "", Tone::caution},
                     {bounds_on(field, bed)}});
  }
  return table;
}

void limits(const Session& session, const BedChange& change, const LimitsOptions& options) {
  v1::AlertSettings changed;
  std::vector<std::string> paths;
  for (const std::string& assignment : options.assignments) {
    const std::string path = assign_limit(assignment, changed);
    if (std::ranges::count(paths, path) > 0) throw invalid_argument(path + " is given twice");
    paths.push_back(path);
  }
  if (options.reset) paths = {"*"};

  const Client client(session.connection);
  const v1::Bed before = client.bed(change.bed_id);
  if (paths.empty())
    return session.json ? print(to_json(before) + '\n') : show(limit_table(before));
  const v1::Bed after = client.update_limits(change, changed, paths);
  print(session.json ? to_json(after) + '\n' : changed_limits(before, after));
}

}  // namespace vitals::remote
