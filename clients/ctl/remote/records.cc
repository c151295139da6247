#include "clients/ctl/remote/records.h"

#include <fmt/format.h>

#include "clients/ctl/remote/care_views.h"
#include "clients/ctl/remote/new_file.h"
#include "clients/ctl/remote/times.h"

namespace vitals::remote {
namespace {

template <class Request, class Item>
void show_records(const Session& session, const Request& request, std::optional<unsigned> limit,
                  Table (*table_of)(const std::vector<Item>&), const char* none) {
  std::vector<Item> items;
  Client(session.connection).list(request, [&](const Item& item) {
    items.push_back(item);
    return items.size() != limit;
  });
  show_list(session, items, table_of, none);
}

}  // namespace

void stays(const Session& session, const RecordOptions& options) {
  v1::ListStaysRequest request;
  request.set_bed_id(options.bed);
  show_records(session, request, options.limit, stay_table, "No stays.");
}

void actions(const Session& session, const RecordOptions& options) {
  v1::ListActionsRequest request;
  request.set_bed_id(options.bed);
  request.set_stay_id(options.stay);
  show_records(session, request, options.limit, action_table, "No actions.");
}

void episodes(const Session& session, const RecordOptions& options) {
  show_records(
      session,
      request_over<v1::ListEpisodesRequest>(options.bed, options.stay, options.from, options.to),
      options.limit, episode_table, "No episodes.");
}

void export_stay(const Session& session, const std::string& id, const std::string& actor,
                 const std::string& step, const std::string& file) {
  v1::ExportStayRequest request;
  request.set_id(id);
  request.set_actor(actor);
  request.mutable_step()->set_seconds(parse_span_s(step, "--step"));
  const Client client(session.connection);
  if (file.empty()) return print(to_json(client.export_stay(request)) + '\n');

  NewFile output(file);  // first, since the daemon records each export
  const v1::ExportStayResponse whole = client.export_stay(request);
  output.write(to_json(whole) + '\n');
  output.keep();
  confirm(session, whole.stay(),
          fmt::format("Saved {}. Actions: {}. Alerts: {}. Episodes: {}. Points of trends: {}.",
                      file, whole.actions_size(), whole.alerts_size(), whole.episodes_size(),
                      whole.trend_points_size()));
}

void erase_stay(const Session& session, const std::string& id, const std::string& actor) {
  confirm(session, Client(session.connection).erase_identity(id, actor),
          fmt::format("Stay {} has no name and no patient id any more.", id));
}

}  // namespace vitals::remote
