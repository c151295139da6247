#include "clients/ctl/remote/handover_command.h"

#include "clients/ctl/remote/cells.h"
#include "clients/ctl/remote/times.h"
#include "clients/report/handover_rows.h"
#include "clients/report/night_clock.h"
#include "clients/report/words.h"

namespace vitals {
namespace {

struct HandoverOptions {
  std::string night{};
  std::string format = "table";
};

report::Handover handover_from(const remote::Client& client, const std::string& night) {
  report::Handover handover{
      .ward = client.address(),
      .night = night,
      .made_unix_s = remote::now_unix_s(),
      .beds = report::handover_beds(
          client.beds(), client.all(v1::ListAlertsRequest(), &v1::ListAlertsResponse::alerts))};
  report::add_reports(handover.beds, night,
                      [&](const auto& request) { return client.night_report(request); });
  return handover;
}

remote::Tone tone_of_standing(report::Standing standing) {
  if (standing == report::Standing::high) return remote::Tone::danger;
  return standing >= report::Standing::medium ? remote::Tone::caution : remote::Tone::plain;
}

// Each reason after a bed's first has a line of its own.
remote::Table handover_table(const report::Handover& handover) {
  remote::Table table = remote::with_headings({"Bed", "Patient"});
  for (const std::string& heading : report::figure_headings()) {
    table[0].push_back({heading, remote::Tone::heading});
  }
  table[0].insert(table[0].end(), {{}, {"Why", remote::Tone::heading}});
  for (const report::HandoverRow& row : report::handover_rows(handover)) {
    remote::Row line{{row.place},
                     {report::joined({row.patient, report::unreality(row.provenance)})}};
    for (const std::string& cell : report::figure_cells(row)) line.push_back({cell});
    const size_t width = line.size();
    for (const auto& [standing, text] : row.reasons) {
      line.insert(line.end(), {{report::marks_of(standing), tone_of_standing(standing)}, {text}});
      table.push_back(std::exchange(line, remote::Row(width)));
    }
  }
  return table;
}

void print_handover(const remote::Session& session, const HandoverOptions& options) {
  const report::Handover handover =
      handover_from(remote::Client(session.connection), options.night);
  if (session.json || options.format == "json")
    return remote::print(report::to_json(handover) + '\n');
  if (options.format == "csv") return remote::print(report::to_csv(handover));
  if (options.format == "html") return remote::print(report::to_html(handover));
  if (handover.beds.empty()) return remote::print("There are no beds.\n");
  if (const std::string night = report::night_of(handover); !night.empty()) {
    remote::show({{{"The night of " + report::date_words(night, true) +
                    ". Sleep and events an hour are estimates."}}});
  }
  remote::show(handover_table(handover));
}

}  // namespace

void add_handover_command(CLI::App& app, const std::shared_ptr<const remote::Session>& session) {
  const auto options = std::make_shared<HandoverOptions>();
  CLI::App& command =
      add_command(app, "handover", "Sum up the night of every bed, the most worrying first",
                  {"handover", "handover --night 2026-03-01 --format html > handover.html"});
  command.add_option("--night", options->night, "The date on which it began. Default: yesterday")
      ->type_name("DATE");
  command.add_option("--format", options->format, "Default: table")
      ->check(CLI::IsMember({"table", "csv", "json", "html"}));
  command.callback([session, options] { print_handover(*session, *options); });
}

}  // namespace vitals
