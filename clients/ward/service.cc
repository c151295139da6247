#include <csignal>
#include <cstdio>

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "clients/ward/router.h"
#include "clients/ward/settings/options.h"
#include "sensors/transport/http/server.h"

namespace vitals::ward {
namespace {

http::Server open_listener(const Settings& settings) {
  try {
    return {settings.listen, settings.tls, http::WhenFull::refuse_newest};
  } catch (const Error& error) {
    throw Error(error.kind(),
                std::string(error.what()) + "; stop the other program, or change --listen");
  }
}

}  // namespace

void run_ward(const Options& options) {
  const Settings settings = read_settings(options);
  if (options.check_only) {
    std::printf("The configuration is valid. Daemons: %zu. Users: %zu.\n", settings.daemons.size(),
                settings.users.size());
    return;
  }
  std::signal(SIGPIPE, SIG_IGN);  // the log's reader may go away
  spdlog::set_default_logger(spdlog::stderr_color_mt("ward"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%e%z %^%l%$ %v");

  http::Server server = open_listener(settings);
  server.stop_on_signals();
  Router router(settings);
  spdlog::info("ready: nurse station on {}://{}/", settings.tls ? "https" : "http",
               server.address().to_string());
  server.run([&](const auto& request, const auto& reply) { router.handle(request, reply); },
             Router::tick_period, [&] { router.tick(); });
  spdlog::info("stopping");
}

}  // namespace vitals::ward
