#include "sensors/formats/schema/enum_word.h"

#include <cctype>

#include <google/protobuf/descriptor.h>

namespace vitals {

std::string enum_word(const google::protobuf::EnumDescriptor& type, int number) {
  const auto* value = type.FindValueByNumber(number);
  if (value == nullptr) return std::to_string(number);
  // Every enum starts with PREFIX_UNSPECIFIED.
  std::string word = value->name().substr(type.value(0)->name().rfind('_') + 1);
  for (char& letter : word) letter = static_cast<char>(std::tolower(letter));
  return word;
}

}  // namespace vitals
