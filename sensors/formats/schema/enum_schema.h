#pragma once

#include <google/protobuf/descriptor.h>
#include <google/protobuf/generated_enum_reflection.h>

#include "pipeline/core/error.h"

// The messages' enums have the values of the pipeline's in the same order, after "unspecified".
namespace vitals {

template <class MessageEnum, class Enum>
constexpr MessageEnum to_message_enum(Enum value) {
  return static_cast<MessageEnum>(static_cast<int>(value) + 1);
}

// Throws Error for "unspecified", and for a value that only a later version knows.
template <class Enum, class MessageEnum>
Enum from_message_enum(MessageEnum value) {
  const auto& type = *google::protobuf::GetEnumDescriptor<MessageEnum>();
  if (value == 0 || type.FindValueByNumber(value) == nullptr) {
    throw Error(Error::Kind::bad_data, "it holds an unknown " + type.name());
  }
  return static_cast<Enum>(value - 1);
}

}  // namespace vitals
