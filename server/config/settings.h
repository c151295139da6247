#pragma once

#include <string>

#include <google/protobuf/field_mask.pb.h>

#include "vitals/v1/daemon_config.pb.h"
#include "vitals/v1/stored_config.pb.h"

// Comparing and combining the sensors and bed settings of configurations.
namespace vitals {

using Settings = v1::StoredConfig::Settings;

bool same(const google::protobuf::Message& a, const google::protobuf::Message& b);
// Compares only the field of this name.
bool same_field(const google::protobuf::Message& a, const google::protobuf::Message& b,
                const std::string& name);

Settings settings_of(const v1::DaemonConfig& config);

// Holds only the edits, by id.
v1::Change change_between(const Settings& before, const Settings& after);
bool is_empty(const v1::Change& change);
// Gives all that `change` touches its later value.
void apply(const v1::Change& change, Settings& settings);
v1::Change reversed(const v1::Change& change);
v1::Change without_secrets(v1::Change change);

// Throws Error, since a setting that only a later version knows must not pass for accepted.
void check_fields_are_known(const google::protobuf::Message& request);

// Copies the fields that `mask` names, by the rules of UpdateSensor. Throws Error.
void update_fields(const google::protobuf::Message& from, const google::protobuf::FieldMask& mask,
                   google::protobuf::Message& to);

}  // namespace vitals
