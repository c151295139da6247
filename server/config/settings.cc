#include "server/config/settings.h"

#include <set>

#include <google/protobuf/util/field_mask_util.h>
#include <google/protobuf/util/message_differencer.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "server/config/resources.h"
#include "server/core/ids.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;

constexpr std::string_view parameters_prefix = "parameters.";
constexpr size_t longest_problem = 400;

template <class Map, class Edits>
void add_edits(const Map& before, const Map& after, Edits& edits) {
  std::set<std::string, CountingOrder> ids;
  for (const auto& [id, old] : before) {
    if (!after.contains(id) || !same(old, after.at(id))) ids.insert(id);
  }
  for (const auto& [id, added] : after) {
    if (!before.contains(id)) ids.insert(id);
  }
  for (const std::string& id : ids) {
    auto& edit = *edits.Add();
    edit.set_id(id);
    if (before.contains(id)) *edit.mutable_before() = before.at(id);
    if (after.contains(id)) *edit.mutable_after() = after.at(id);
  }
}

template <class Edits, class Map>
void apply_edits(const Edits& edits, Map& map) {
  for (const auto& edit : edits) {
    map.erase(edit.id());
    if (edit.has_after()) map[edit.id()] = edit.after();
  }
}

template <class Edits>
void reverse_edits(const Edits& edits, Edits& reversed) {
  for (const auto& edit : edits) {
    auto& back = *reversed.Add();
    back.set_id(edit.id());
    if (edit.has_after()) *back.mutable_before() = edit.after();
    if (edit.has_before()) *back.mutable_after() = edit.before();
  }
}

// A list and a graph are each one value. A message that `to` lacks is copied whole, even if empty.
void add_populated(const pb::Message& from, const pb::Message& to, const std::string& prefix,
                   std::vector<std::string>& paths) {
  std::vector<const pb::FieldDescriptor*> fields;
  const pb::Reflection& access = *from.GetReflection();
  access.ListFields(from, &fields);
  for (const pb::FieldDescriptor* field : fields) {
    const std::string path = prefix + field->name();
    if (path == "parameters") {
      for (const auto& entry : dynamic_cast<const v1::SensorConfig&>(from).parameters()) {
        paths.push_back(std::string(parameters_prefix) + entry.first);
      }
    } else if (field->is_repeated() || field->message_type() == nullptr || path == "custom_graph" ||
               !access.HasField(to, field)) {
      paths.push_back(path);
    } else {
      add_populated(access.GetMessage(from, field), access.GetMessage(to, field), path + ".",
                    paths);
    }
  }
}

Error bad_mask(const std::string& problem) {
  return invalid_argument(printable(problem, longest_problem), "update_mask");
}

// Clearing a field of a message that is not there must not bring the message about.
void update_field(const pb::Message& from, const std::string& path, pb::Message& to) {
  const pb::Descriptor& type = *from.GetDescriptor();
  const pb::Reflection& access = *from.GetReflection();
  const size_t dot = path.find('.');
  const pb::FieldDescriptor* field = type.FindFieldByName(path.substr(0, dot));
  if (field == nullptr) {
    std::vector<std::string> known;
    known.reserve(type.field_count());
    for (int i = 0; i < type.field_count(); ++i) known.push_back(type.field(i)->name());
    throw bad_mask(unknown_name("field", path.substr(0, dot), known));
  }
  if (dot == std::string::npos) {
    access.ClearField(&to, field);
    if (!field->is_repeated() && !access.HasField(from, field)) return;
    pb::FieldMask one;
    one.add_paths(path);
    return pb::util::FieldMaskUtil::MergeMessageTo(from, one, {}, &to);
  }
  if (field->is_repeated() || field->message_type() == nullptr) {
    throw bad_mask("'" + field->name() + "' can only be replaced whole");
  }
  const pb::Message& inner = access.GetMessage(from, field);
  const std::unique_ptr<pb::Message> scratch(inner.New());
  const bool exists = access.HasField(from, field) || access.HasField(to, field);
  update_field(inner, path.substr(dot + 1), exists ? *access.MutableMessage(&to, field) : *scratch);
}

void update_parameter(const v1::SensorConfig& from, std::string key, v1::SensorConfig& to) {
  std::erase(key, '`');  // AIP-161 quotes a key that holds a dot
  to.mutable_parameters()->erase(key);
  if (from.parameters().contains(key)) (*to.mutable_parameters())[key] = from.parameters().at(key);
}

}  // namespace

bool same(const pb::Message& a, const pb::Message& b) {
  return pb::util::MessageDifferencer::Equals(a, b);
}

bool same_field(const pb::Message& a, const pb::Message& b, const std::string& name) {
  const std::vector fields{a.GetDescriptor()->FindFieldByName(name)};
  pb::util::MessageDifferencer differencer;
  return differencer.CompareWithFields(a, b, fields, fields);
}

Settings settings_of(const v1::DaemonConfig& config) {
  Settings settings;
  for (const auto& sensor : config.sensors()) (*settings.mutable_sensors())[sensor.id()] = sensor;
  for (const auto& bed : config.beds()) (*settings.mutable_beds())[bed.id()] = bed;
  return settings;
}

v1::Change change_between(const Settings& before, const Settings& after) {
  v1::Change change;
  add_edits(before.sensors(), after.sensors(), *change.mutable_sensors());
  add_edits(before.beds(), after.beds(), *change.mutable_beds());
  return change;
}

bool is_empty(const v1::Change& change) {
  return change.sensors().empty() && change.beds().empty();
}

void apply(const v1::Change& change, Settings& settings) {
  apply_edits(change.sensors(), *settings.mutable_sensors());
  apply_edits(change.beds(), *settings.mutable_beds());
}

v1::Change reversed(const v1::Change& change) {
  v1::Change back;
  reverse_edits(change.sensors(), *back.mutable_sensors());
  reverse_edits(change.beds(), *back.mutable_beds());
  return back;
}

v1::Change without_secrets(v1::Change change) {
  for (v1::Change::SensorEdit& edit : *change.mutable_sensors()) {
    if (edit.has_before()) *edit.mutable_before() = without_secrets(edit.before());
    if (edit.has_after()) *edit.mutable_after() = without_secrets(edit.after());
  }
  return change;
}

void check_fields_are_known(const pb::Message& request) {
  const std::unique_ptr<pb::Message> known(request.New());
  known->CopyFrom(request);
  known->DiscardUnknownFields();
  if (known->ByteSizeLong() == request.ByteSizeLong()) return;
  throw invalid_argument("the request sets a field that this version of vitalsd does not have");
}

void update_fields(const pb::Message& from, const pb::FieldMask& mask, pb::Message& to) {
  std::vector<std::string> paths(mask.paths().begin(), mask.paths().end());
  if (paths.empty()) add_populated(from, to, "", paths);
  for (std::string& path : paths) {
    if (path.starts_with("config.")) path.erase(0, path.find('.') + 1);
    auto* sensor = dynamic_cast<v1::SensorConfig*>(&to);
    if (path == "*" || path == "config") {
      to.CopyFrom(from);
    } else if (sensor != nullptr && path.starts_with(parameters_prefix)) {
      update_parameter(dynamic_cast<const v1::SensorConfig&>(from),
                       path.substr(parameters_prefix.size()), *sensor);
    } else {
      update_field(from, path, to);
    }
  }
}

}  // namespace vitals
