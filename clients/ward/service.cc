#include <csignal>
#include <cstdio>

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "clients/ward/http/server.h"
#include "clients/ward/options.h"
#include "clients/ward/site.h"

namespace vitals::ward {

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

  http::Server server(settings.listen, settings.tls);
  Site site(settings);
  spdlog::info("ready: nurse station on {}://{}/", settings.tls ? "https" : "http",
               server.address().to_string());
  server.run([&](const auto& request, const auto& reply) { site.handle(request, reply); },
             Site::tick_period, [&] { site.tick(); });
  spdlog::info("stopping");
}

}  // namespace vitals::ward
