#include "sensors/formats/schema/yaml_scalar.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>

#include <fmt/core.h>
#include <google/protobuf/message.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "sensors/formats/schema/enum_word.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return lower;
}

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return number;
}

double number_from(const std::string& text) {
  if (const auto number = parse_yaml_number(text)) return *number;
  throw invalid_argument(fmt::format(
      "'{:.80}' is not a number; write one such as 2 or 0.5, with a point and no unit", text));
}

template <class Integer>
Integer integer_from(const std::string& text) {
  if (const auto exact = parse_whole_text<Integer>(text)) return *exact;
  if (const size_t point = text.find('.');
      point != std::string::npos && std::string_view(text).substr(point) == ".0") {
    if (const auto exact = parse_whole_text<Integer>(text.substr(0, point))) return *exact;
  }
  throw invalid_argument(fmt::format("'{:.80}' is not a whole number from {} to {}", text,
                                     std::numeric_limits<Integer>::min(),
                                     std::numeric_limits<Integer>::max()));
}

bool bool_from(const std::string& text) {
  if (const auto flag = parse_yaml_bool(text)) return *flag;
  throw invalid_argument(fmt::format("'{:.80}' is neither true nor false", text));
}

std::string string_from(const std::string& text) {
  if (pb::internal::IsStructurallyValidUTF8(text)) return text;
  throw invalid_argument("the text is not Unicode; save the file as UTF-8");
}

// The first value, "unspecified", cannot be chosen.
int enum_from(const pb::EnumDescriptor& type, const std::string& text) {
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) {
    const pb::EnumValueDescriptor& value = *type.value(i);
    names.push_back(enum_word(type, value.number()));
    if (lower_case(text) == names.back() || text == value.name()) return value.number();
  }
  throw invalid_argument(unknown_name("value", text, names));
}

}  // namespace

std::optional<bool> parse_yaml_bool(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return std::nullopt;
}

std::optional<double> parse_yaml_number(std::string_view text) {
  const auto number = parse_whole_text<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

void set_scalar(pb::Message& message, const pb::FieldDescriptor& field, const std::string& text) {
  using Field = pb::FieldDescriptor;
  using R = pb::Reflection;
  const auto store = [&]<class Value>(void (R::*set)(pb::Message*, const Field*, Value) const,
                                      void (R::*add)(pb::Message*, const Field*, Value) const,
                                      std::type_identity_t<Value> value) {
    (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field,
                                                                  std::move(value));
  };
  switch (field.cpp_type()) {
    case Field::CPPTYPE_BOOL:
      return store(&R::SetBool, &R::AddBool, bool_from(text));
    case Field::CPPTYPE_INT32:
      return store(&R::SetInt32, &R::AddInt32, integer_from<int32_t>(text));
    case Field::CPPTYPE_INT64:
      return store(&R::SetInt64, &R::AddInt64, integer_from<int64_t>(text));
    case Field::CPPTYPE_UINT32:
      return store(&R::SetUInt32, &R::AddUInt32, integer_from<uint32_t>(text));
    case Field::CPPTYPE_UINT64:
      return store(&R::SetUInt64, &R::AddUInt64, integer_from<uint64_t>(text));
    case Field::CPPTYPE_FLOAT:
      return store(&R::SetFloat, &R::AddFloat, static_cast<float>(number_from(text)));
    case Field::CPPTYPE_DOUBLE:
      return store(&R::SetDouble, &R::AddDouble, number_from(text));
    case Field::CPPTYPE_ENUM:
      return store(&R::SetEnumValue, &R::AddEnumValue, enum_from(*field.enum_type(), text));
    case Field::CPPTYPE_STRING:
      return store(&R::SetString, &R::AddString, string_from(text));
    case Field::CPPTYPE_MESSAGE:
      throw std::logic_error("a message is not a scalar");
  }
}

}  // namespace vitals
