#include "clients/ctl/remote/commands.h"

#include <array>
#include <memory>

#include <CLI/CLI.hpp>
#include <pwd.h>
#include <unistd.h>

#include "clients/ctl/remote/actions.h"

namespace vitals {
namespace {

std::string login_name() {
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 4096> strings{};
  getpwuid_r(getuid(), &entry, strings.data(), strings.size(), &found);
  return found != nullptr ? entry.pw_name : "uid " + std::to_string(getuid());
}

struct Arguments {
  remote::Session session;
  remote::WatchOptions watch;
  remote::AlertsOptions alerts;
  remote::HistoryOptions history;
  uint64_t alert_id = 0;
  std::string bed;
  std::string actor = login_name();
  std::string pause = "2m";
};

using Shared = std::shared_ptr<Arguments>;

CLI::Validator at_least_one() { return CLI::Range(1U, 1'000'000'000U).description(""); }

void add_views(CLI::App& app, const Shared& given) {
  app.add_subcommand("status", "Show beds, sensors and open alerts")->callback([given] {
    remote::status(given->session);
  });

  CLI::App& watch = *app.add_subcommand("watch", "Show live vitals and open alerts");
  watch.add_option("BED", given->watch.beds, "Default: every bed");
  watch.add_option("--sensor", given->watch.sensors, "Show a sensor's own view; may be repeated")
      ->type_name("ID")
      ->allow_extra_args(false);
  watch.add_option("--count", given->watch.count, "Stop after this many tables or JSON lines")
      ->check(at_least_one());
  watch.callback([given] { remote::watch(given->session, given->watch); });

  CLI::App& alerts = *app.add_subcommand("alerts", "List the open alerts, most urgent first");
  alerts.add_option("--bed", given->alerts.bed, "Only this bed's")->type_name("ID");
  auto* all = alerts.add_flag("--all", given->alerts.all, "Cleared ones too, newest first");
  auto* limit =
      alerts.add_option("--limit", given->alerts.limit, "At most this many")->check(at_least_one());
  auto* follow = alerts.add_flag("-f,--follow", given->alerts.follow, "Go on with each change")
                     ->excludes(all, limit);
  alerts.add_option("--after", given->alerts.after, "Start after this event; 0 for all")
      ->type_name("SEQUENCE")
      ->needs(follow);
  alerts.callback([given] { remote::alerts(given->session, given->alerts); });

  CLI::App& history = *app.add_subcommand("history", "Export a bed's trends as CSV");
  history.option_defaults()->always_capture_default();
  history.add_option("BED", given->history.bed, "The bed")->required();
  history.add_option("--from", given->history.from, "Such as 8h (ago) or '2026-03-01 22:00'")
      ->type_name("TIME");
  history.add_option("--to", given->history.to, "Likewise")->type_name("TIME");
  history.add_option("--step", given->history.step, "The time that a row covers, from 10s")
      ->type_name("SPAN");
  history.callback([given] { remote::history(given->session, given->history); });
}

void add_operations(CLI::App& app, const Shared& given) {
  const auto add = [&](const char* name, const char* help) -> CLI::App& {
    CLI::App& command = *app.add_subcommand(name, help);
    command.add_option("--by", given->actor, "Who does it. Default: your login")->type_name("NAME");
    return command;
  };

  CLI::App& ack = add("ack", "Acknowledge an alert");
  ack.add_option("ID", given->alert_id, "As listed by alerts")->required();
  ack.callback([given] { remote::acknowledge(given->session, given->alert_id, given->actor); });

  CLI::App& pause = add("pause", "Silence an alert for a while");
  pause.add_option("ID", given->alert_id, "As listed by alerts")->required();
  pause.add_option("--for", given->pause, "Up to 15m")->type_name("SPAN")->capture_default_str();
  pause.callback(
      [given] { remote::pause(given->session, given->alert_id, given->actor, given->pause); });

  CLI::App& empty = add("declare-empty", "Say that you have looked, and nobody is in a bed");
  empty.add_option("BED", given->bed, "Its physiological alerts are cleared")->required();
  empty.callback([given] { remote::declare_empty(given->session, given->bed, given->actor); });
}

}  // namespace

void add_remote_commands(CLI::App& app) {
  const auto given = std::make_shared<Arguments>();
  app.add_option("--server", given->session.server, "The daemon's gRPC address")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  app.add_flag("--json", given->session.json, "Print one JSON object a line");
  add_views(app, given);
  add_operations(app, given);
}

}  // namespace vitals
