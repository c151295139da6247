#pragma once

#include <google/protobuf/message.h>

#include "tests/fuzz/target.h"

namespace vitals::fuzz {

// YAML's punctuation, and every key and enum word that a file of this type can have.
Texts yaml_words(const google::protobuf::Descriptor& type);

// What `vitalsctl get` prints must be read back as the same settings.
void require_round_trip(const google::protobuf::Message& message);

}  // namespace vitals::fuzz
