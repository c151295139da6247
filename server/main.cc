#include <cstdio>
#include <string>

#include <CLI/CLI.hpp>

#include "server/service.h"
#include "server/sinks/relay/output_line.h"

namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

int run(int argc, char** argv) {
  CLI::App app("Runs vital-sign sensors, and serves their vitals and alerts.", "vitalsd");
  app.set_version_flag("--version", "vitalsd " VITALS_VERSION);
  std::string config;
  bool check_only = false;
  app.add_option("-c,--config", config, "The YAML configuration")->type_name("FILE")->required();
  app.add_flag("--check", check_only, "Validate the configuration, and exit");
  app.add_flag_callback(
      "--relays-off",
      [] {
        vitals::relay::switch_off_noted_lines();
        throw CLI::Success();
      },
      "Switch off the GPIO lines of a daemon that has ended, as the systemd unit does");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : exit_wrong_usage;
  }
  if (check_only) {
    vitals::check_service(config);
  } else {
    vitals::run_service(config);
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "vitalsd: %s\n", failure.what());
    return exit_failed;
  }
}
