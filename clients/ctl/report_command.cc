#include "clients/ctl/report_command.h"

#include <iostream>

#include "clients/ctl/analyze/night_collector.h"
#include "clients/ctl/input_flags.h"
#include "clients/ctl/remote/output.h"
#include "clients/report/formats.h"

namespace vitals {

void add_report_command(CLI::App& app, std::shared_ptr<const remote::Session> session) {
  CLI::App& command = *app.add_subcommand("report", "");
  auto path = std::make_shared<std::string>();
  command.add_option("PATH", *path);
  const auto input = add_input_flags(command);
  command.callback([=] {
    analyze::Replay replay(input(*path), true, [](auto&) {});
    analyze::NightCollector night(replay, Profile::adult);
    replay.run([&](const analyze::Row& row) { night.add(row); });
    const auto r = night.finish(*path, !session->json);
    remote::print(session->json ? report::to_json(r) : report::to_html(r));
  });
}

}  // namespace vitals
