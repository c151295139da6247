#pragma once

#include <string>

#include <google/protobuf/generated_enum_reflection.h>

namespace vitals {

// An enum value as files, labels and screens spell it: ALERT_TYPE_BED_EXIT is "bed_exit". One that
// only a later version knows is its number.
std::string enum_word(const google::protobuf::EnumDescriptor& type, int number);

template <class Enum>
std::string enum_word(Enum value) {
  return enum_word(*google::protobuf::GetEnumDescriptor<Enum>(), value);
}

}  // namespace vitals
