#pragma once

#include <initializer_list>
#include <map>
#include <string>

#include <CLI/CLI.hpp>

#include "sensors/formats/schema/enum_word.h"

// What the declarations of many commands have in common.
namespace vitals {

CLI::App& add_command(CLI::App& app, const char* name, const char* help,
                      std::initializer_list<const char*> examples);
// --by, whose default is the user's login.
void add_actor_option(CLI::App& command, std::string& actor);
// --stay, in place of `bed`.
CLI::Option* add_stay_option(CLI::App& command, std::string& stay, CLI::Option* bed);
CLI::Validator at_least_one();

// It takes the words of an enum of the API, such as "adult".
template <class Enum>
void add_enum_option(CLI::App& command, const char* flag, Enum& value, const char* help) {
  const auto& type = *google::protobuf::GetEnumDescriptor<Enum>();
  std::map<std::string, Enum> values;
  for (int i = 1; i < type.value_count(); ++i) {
    const auto listed = static_cast<Enum>(type.value(i)->number());
    values[enum_word(listed)] = listed;
  }
  const auto set = [&value, values](const std::string& word) { value = values.at(word); };
  command.add_option_function<std::string>(flag, set, help)->check(CLI::IsMember(values));
}

}  // namespace vitals
