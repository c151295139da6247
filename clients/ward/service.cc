#include <atomic>
#include <csignal>
#include <cstdio>

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "clients/ward/router.h"
#include "clients/ward/settings/options.h"
#include "clients/ward/settings/state_folder.h"
#include "sensors/transport/http/server.h"

namespace vitals::ward {
namespace {

std::atomic<bool> is_reload_due = false;

http::Server open_listener(const Settings& settings) {
  try {
    http::TlsSource tls;
    if (settings.own_certificate) tls = [own = settings.own_certificate] { return own->tls(); };
    return {settings.listen, tls};
  } catch (const Error& error) {
    throw Error(error.kind(),
                std::string(error.what()) + "; stop the other program, or change --listen");
  }
}

void reload_users(const Options& options, Router& router) {
  try {
    router.replace_users(read_settings(options).users);
    spdlog::info("the users are read again; any other change takes a restart");
  } catch (const std::exception& failure) {
    spdlog::error("the reload changed nothing: {}", failure.what());
  }
}

}  // namespace

void run_ward(const Options& options) {
  const Settings settings = read_settings(options);
  if (options.check_only) {
    const size_t rooms =
        settings.site ? read_site_rooms(settings.site->file, settings.daemons).size() : 0;
    std::printf("The configuration is valid. Daemons: %zu. Users: %zu.\n",
                settings.daemons.size() + rooms, settings.users.size());
    return;
  }
  std::signal(SIGPIPE, SIG_IGN);  // the log's reader may go away
  std::signal(SIGHUP, [](int /*signal*/) { is_reload_due = true; });
  spdlog::set_default_logger(spdlog::stderr_color_mt("ward"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%e%z %^%l%$ %v");

  http::Server server = open_listener(settings);
  server.stop_on_signals();
  Router router(settings, state_folder_of(settings, server.address()));
  spdlog::info("ready: nurse station on {}://{}/", settings.own_certificate ? "https" : "http",
               server.address().to_string());
  server.run([&](const auto& request, const auto& reply) { router.handle(request, reply); },
             Router::tick_period,
             [&] {
               if (is_reload_due.exchange(false)) reload_users(options, router);
               router.tick();
             });
  spdlog::info("stopping");
}

}  // namespace vitals::ward
