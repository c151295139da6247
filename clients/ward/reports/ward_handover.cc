#include "clients/ward/reports/ward_handover.h"

#include <algorithm>
#include <future>

namespace vitals::ward {
namespace {

using HandoverBeds = std::vector<report::HandoverBed>;

HandoverBeds as_last_heard(const api::Board& board, const std::string& daemon,
                           const std::string& why) {
  std::vector<v1::Bed> beds;
  for (const api::Bed& known : board.beds()) {
    if (known.daemon() != daemon) continue;
    v1::Bed& bed = beds.emplace_back();
    bed.set_id(known.id());
    bed.mutable_config()->set_display_name(known.display_name());
    bed.mutable_vitals()->set_provenance(known.vitals().provenance());
    if (known.care().has_stay()) *bed.mutable_stay() = known.care().stay();
  }
  if (beds.empty()) beds.emplace_back();  // which stands for the daemon
  std::vector<v1::Alert> alerts;
  for (const api::OpenAlert& open : board.alerts()) {
    if (open.daemon() == daemon && !open.outage()) alerts.push_back(open.alert());
  }
  HandoverBeds lines = report::handover_beds(beds, alerts);
  for (report::HandoverBed& line : lines) {
    line.why_not_known = why;
    line.is_out_of_date = true;
  }
  return lines;
}

HandoverBeds beds_of_daemon(DaemonLink& daemon, const api::Board& board, const std::string& night) {
  const std::string& name = daemon.view().name();
  if (daemon.view().is_unreachable())
    return as_last_heard(board, name, "its daemon is unreachable");
  const Time give_up = Clock::now() + longest_report_wait;
  const remote::Client& client = daemon.client();
  HandoverBeds lines;
  try {
    lines = report::handover_beds(
        client.beds(), client.all(v1::ListAlertsRequest(), &v1::ListAlertsResponse::alerts));
  } catch (const Error& error) {
    return as_last_heard(board, name, daemon.explain(error).what());
  }
  report::add_reports(lines, night, [&](const v1::GetNightReportRequest& request) {
    try {
      return client.night_report(
          request, std::chrono::ceil<std::chrono::milliseconds>(give_up - Clock::now()));
    } catch (const Error& error) {
      if (Clock::now() < give_up) throw daemon.explain(error);
      throw Error(Error::Kind::unavailable, "its daemon took too long");
    }
  });
  return lines;
}

}  // namespace

report::Handover ward_handover(const std::vector<DaemonLink*>& daemons, const api::Board& board,
                               const std::string& night) {
  std::vector<std::future<HandoverBeds>> answers;
  answers.reserve(daemons.size());
  for (DaemonLink* daemon : daemons) {
    answers.push_back(std::async(std::launch::async,
                                 [&, daemon] { return beds_of_daemon(*daemon, board, night); }));
  }
  report::Handover handover{board.title(), night, board.time().seconds()};
  for (size_t i = 0; i < daemons.size(); ++i) {
    for (report::HandoverBed& line : answers[i].get()) {
      line.daemon = daemons[i]->view().name();
      handover.beds.push_back(std::move(line));
    }
  }
  return handover;
}

}  // namespace vitals::ward
