#include "server/config/resources.h"

#include <functional>
#include <map>
#include <optional>
#include <set>

namespace vitals {
namespace {

namespace fs = std::filesystem;
namespace pb = google::protobuf;
using Kind = Resource::Kind;

// What each text field of a source names. One that is not known here is refused to callers.
std::optional<Kind> kind_of(const std::string& field, const std::string& value) {
  static const std::set<std::string> harmless{
      "doppler_serial.field", "ppg_serial.field",  "replay.chirp", "replay.column",
      "replay.time_column",   "scene.events.type", "scene.name"};
  static const std::map<std::string, Kind> kinds{{"doppler_line.device", Kind::sound},
                                                 {"max30102.root", Kind::iio},
                                                 {"replay.path", Kind::recording},
                                                 {"sonar.device", Kind::sound},
                                                 {"sonar.speaker", Kind::sound}};
  if (harmless.contains(field)) return std::nullopt;
  if (field == "camera.input") {
    if (value.find("://") != std::string::npos) return Kind::url;
    return value.starts_with("/dev/") ? Kind::device : Kind::recording;
  }
  if (kinds.contains(field)) return kinds.at(field);
  return field.ends_with(".device") ? Kind::device : Kind::unknown;
}

// May change the value.
using Visitor = std::function<void(Kind, const std::string& field, std::string& value)>;

void visit_field(pb::Message& message, const pb::FieldDescriptor& field, const std::string& path,
                 const Visitor& visit) {
  const pb::Reflection& access = *message.GetReflection();
  const auto visit_message = [&](pb::Message& inner) {
    for (int i = 0; i < inner.GetDescriptor()->field_count(); ++i) {
      const pb::FieldDescriptor& member = *inner.GetDescriptor()->field(i);
      visit_field(inner, member, path + "." + member.name(), visit);
    }
  };
  const bool is_text = field.cpp_type() == pb::FieldDescriptor::CPPTYPE_STRING;
  if (field.is_repeated()) {
    for (int i = 0; i < access.FieldSize(message, &field); ++i) {
      std::string value = is_text ? access.GetRepeatedString(message, &field, i) : "";
      if (is_text) visit(Kind::unknown, path, value);
      if (field.message_type() == nullptr) continue;
      visit_message(*access.MutableRepeatedMessage(&message, &field, i));
    }
  } else if (is_text) {
    const std::string given = access.GetString(message, &field);
    std::string value = given;
    if (const auto kind = kind_of(path, value)) visit(*kind, path, value);
    if (value != given) access.SetString(&message, &field, value);
  } else if (field.message_type() != nullptr && access.HasField(message, &field)) {
    visit_message(*access.MutableMessage(&message, &field));
  }
}

void visit_source(v1::SensorConfig& sensor, const Visitor& visit) {
  const auto* source = v1::SensorConfig::descriptor()->FindFieldByNumber(sensor.source_case());
  if (source != nullptr) visit_field(sensor, *source, source->name(), visit);
}

}  // namespace

std::vector<Resource> resources_of(const v1::SensorConfig& sensor) {
  std::vector<Resource> found;
  v1::SensorConfig copy = sensor;
  visit_source(copy, [&](Kind kind, const std::string& field, const std::string& value) {
    if (kind == Kind::iio) {
      const auto& chip = sensor.max30102();
      const std::string number =
          chip.has_device_number() ? std::to_string(chip.device_number()) : "*";
      found.push_back(
          {kind, fs::path(value.empty() ? "/" : value) / ("dev/iio:device" + number), field});
    } else if (!value.empty() || kind == Kind::unknown) {
      found.push_back({kind, value, field});
    } else if (kind == Kind::sound && field.ends_with(".device")) {
      found.push_back({kind, "default", field});
    }
  });
  return found;
}

std::string resolved(const std::string& path) {
  std::error_code problem;
  const fs::path real = fs::weakly_canonical(path, problem);
  return problem ? path : real.string();
}

void anchor_resources(v1::SensorConfig& sensor, const fs::path& folder) {
  visit_source(sensor, [&](Kind kind, const std::string& /*field*/, std::string& value) {
    const bool is_path = kind == Kind::device || kind == Kind::iio || kind == Kind::recording;
    if (is_path && !value.empty()) value = folder / value;
  });
}

std::string without_secrets(const std::string& url) {
  const size_t scheme = url.find("://");
  if (scheme == std::string::npos) return url;
  const size_t host = scheme + 3;
  const size_t at = url.rfind('@');
  std::string shown = url;
  if (at != std::string::npos && at >= host) shown.replace(host, at - host, "***");
  const size_t query = shown.find('?');
  return query == std::string::npos ? shown : shown.substr(0, query) + "?***";
}

v1::SensorConfig without_secrets(v1::SensorConfig sensor) {
  visit_source(sensor, [](Kind /*kind*/, const std::string& /*field*/, std::string& value) {
    value = without_secrets(value);
  });
  return sensor;
}

void restore_secrets(v1::SensorConfig& sensor, const v1::SensorConfig& original) {
  for (const Resource& resource : resources_of(original)) {
    visit_source(sensor, [&](Kind kind, const std::string& field, std::string& value) {
      if (kind == Kind::url && field == resource.field && value == without_secrets(resource.name)) {
        value = resource.name;
      }
    });
  }
}

}  // namespace vitals
