#include "sensors/formats/schema/yaml_writer.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>
#include <google/protobuf/message.h>
#include <google/protobuf/struct.pb.h>
#include <google/protobuf/text_format.h>
#include <yaml-cpp/yaml.h>

#include "sensors/formats/schema/enum_word.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

YAML::Node node_of(const pb::Message& message);

YAML::Node node_of_value(const pb::Value& value) {
  if (value.has_bool_value()) return YAML::Node(value.bool_value());
  if (value.has_number_value()) return YAML::Node(fmt::format("{}", value.number_value()));
  if (!value.has_list_value()) return YAML::Node(value.string_value());
  YAML::Node list(YAML::NodeType::Sequence);
  list.SetStyle(YAML::EmitterStyle::Flow);
  for (const pb::Value& item : value.list_value().values()) list.push_back(node_of_value(item));
  return list;
}

// `index` is -1 unless the field is repeated.
YAML::Node node_of_item(const pb::Message& message, const Field& field, int index) {
  const pb::Reflection& access = *message.GetReflection();
  const bool single = index < 0;
  switch (field.cpp_type()) {
    case Field::CPPTYPE_MESSAGE:
      return node_of(single ? access.GetMessage(message, &field)
                            : access.GetRepeatedMessage(message, &field, index));
    case Field::CPPTYPE_STRING:
      return YAML::Node(single ? access.GetString(message, &field)
                               : access.GetRepeatedString(message, &field, index));
    case Field::CPPTYPE_ENUM:
      return YAML::Node(enum_word(*field.enum_type(),
                                  single ? access.GetEnumValue(message, &field)
                                         : access.GetRepeatedEnumValue(message, &field, index)));
    default:
      std::string text;
      pb::TextFormat::PrintFieldValueToString(message, &field, index, &text);
      return YAML::Node(text);
  }
}

YAML::Node node_of_field(const pb::Message& message, const Field& field) {
  if (!field.is_repeated()) return node_of_item(message, field, -1);
  const pb::Reflection& access = *message.GetReflection();
  YAML::Node node;
  std::map<std::string, YAML::Node> sorted;
  for (int i = 0; i < access.FieldSize(message, &field); ++i) {
    if (field.is_map()) {
      const pb::Message& pair = access.GetRepeatedMessage(message, &field, i);
      sorted.emplace(node_of_item(pair, *field.message_type()->map_key(), -1).Scalar(),
                     node_of_item(pair, *field.message_type()->map_value(), -1));
    } else {
      node.push_back(node_of_item(message, field, i));
    }
  }
  for (const auto& [key, value] : sorted) node[key] = value;
  return node;
}

YAML::Node node_of(const pb::Message& message) {
  if (const auto* value = dynamic_cast<const pb::Value*>(&message)) return node_of_value(*value);
  std::vector<const Field*> fields;
  message.GetReflection()->ListFields(message, &fields);
  YAML::Node node(YAML::NodeType::Map);
  if (fields.empty()) node.SetStyle(YAML::EmitterStyle::Flow);
  for (const Field* field : fields) node[field->name()] = node_of_field(message, *field);
  return node;
}

void flatten(YAML::Node node, const std::string& path, std::map<std::string, std::string>& flat) {
  if (node.IsMap() && (node.size() > 0 || path.empty())) {
    for (const auto& item : node) {
      flatten(item.second, path + (path.empty() ? "" : ".") + item.first.Scalar(), flat);
    }
    return;
  }
  node.SetStyle(YAML::EmitterStyle::Flow);
  flat[path] = YAML::Dump(node);
}

}  // namespace

std::string to_yaml(const pb::Message& message) { return YAML::Dump(node_of(message)) + '\n'; }

std::vector<std::string> differences(const pb::Message& before, const pb::Message& after) {
  std::map<std::string, std::string> old;
  std::map<std::string, std::string> now;
  flatten(node_of(before), "", old);
  flatten(node_of(after), "", now);
  for (const auto& [path, value] : old) now.try_emplace(path, "unset");
  std::vector<std::string> lines;
  for (const auto& [path, value] : now) {
    const std::string& was = old.try_emplace(path, "unset").first->second;
    // An empty message that gains a field, or one that loses its last, has not come or gone.
    const auto has_fields = [prefix = path + "."](const auto& entry) {
      return entry.first.starts_with(prefix);
    };
    if ((was == "{}" || value == "{}") && std::ranges::any_of(now, has_fields)) continue;
    if (was != value) lines.push_back(fmt::format("{}: {} -> {}", path, was, value));
  }
  return lines;
}

}  // namespace vitals
