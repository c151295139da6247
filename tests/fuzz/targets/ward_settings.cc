#include <algorithm>
#include <set>

#include "clients/ward/settings/settings.h"
#include "sensors/formats/schema/yaml_file.h"
#include "tests/fuzz/yaml_checks.h"

namespace vitals::fuzz::ward_settings_target {
namespace {

// An input must not choose what is opened.
bool names_files(const ward::Config& config) {
  return config.has_tls() || config.has_site() ||
         std::ranges::any_of(config.daemons(), [](const ward::DaemonConfig& daemon) {
           return !(daemon.ca() + daemon.token_file() + daemon.certificate() + daemon.key())
                       .empty();
         });
}

bool parse(ByteView input) {
  const std::string file = scratch_file("station.yaml", input);
  ward::Config config;
  read_yaml_file(file, config);
  if (names_files(config)) return false;
  const ward::Settings settings = ward::read_settings({.config_file = file});
  require(settings.listen.is_loopback && settings.users.empty(),
          "a station with no TLS takes no passwords, and is not open to the network");
  std::set<std::string> names;
  for (const ward::DaemonSettings& daemon : settings.daemons) names.insert(daemon.name);
  require(!names.empty() && names.size() == settings.daemons.size(),
          "there is a daemon to follow, and each has a name of its own");
  return true;
}

Texts seeds() {
  return {"title: Ward 4\nlisten: 'localhost:8470'\nstate_dir: state\n",
          "daemons:\n  - {name: Room 1, address: 'a.example.org:1'}\n  - {address: '[::1]:2'}\n"};
}

Texts words() {
  Texts all = yaml_words(*ward::Config::descriptor());
  all.insert(all.end(),
             {"0.0.0.0", "users: [{name: a, role: operator, password_hash: $y$j9T$a$b}]\n"});
  return all;
}

const bool registered = register_target("ward_settings", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::ward_settings_target
