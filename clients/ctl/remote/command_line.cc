#include "clients/ctl/remote/command_line.h"

#include <array>

#include <pwd.h>
#include <unistd.h>

namespace vitals {
namespace {

std::string login_name() {
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 4096> strings{};
  getpwuid_r(getuid(), &entry, strings.data(), strings.size(), &found);
  return found != nullptr ? entry.pw_name : "uid " + std::to_string(getuid());
}

}  // namespace

CLI::App& add_command(CLI::App& app, const char* name, const char* help,
                      std::initializer_list<const char*> examples) {
  std::string footer = "Examples:";
  for (const char* example : examples) footer += std::string("\n  vitalsctl ") + example;
  return *app.add_subcommand(name, help)->footer(footer);
}

void add_actor_option(CLI::App& command, std::string& actor) {
  if (actor.empty()) actor = login_name();
  command.add_option("--by", actor, "Who does it. Default: your login")->type_name("NAME");
}

CLI::Option* add_stay_option(CLI::App& command, std::string& stay, CLI::Option* bed) {
  return command.add_option("--stay", stay, "Only this stay's, as listed by stays")
      ->type_name("ID")
      ->excludes(bed);
}

CLI::Validator at_least_one() { return CLI::Range(1U, 1'000'000'000U).description(""); }

}  // namespace vitals
