#include "clients/ctl/remote/actions.h"

#include <fmt/format.h>
#include <google/protobuf/empty.pb.h>

#include "clients/cpp/follow.h"
#include "clients/ctl/remote/fhir.h"
#include "clients/ctl/remote/times.h"
#include "clients/ctl/remote/views.h"
#include "pipeline/core/error.h"

namespace vitals::remote {
namespace {

void show_alerts(const Session& session, const std::vector<v1::Alert>& list) {
  show_list(session, list, alert_table, "No alerts.");
}

std::vector<v1::Alert> fetch_alerts(const Client& client, const AlertsOptions& options) {
  v1::ListAlertsRequest request;
  request.set_bed_id(options.bed);
  request.set_stay_id(options.stay);
  request.set_include_cleared(options.all);
  std::vector<v1::Alert> list;
  client.list(request, [&](const v1::Alert& alert) {
    list.push_back(alert);
    return !options.all || list.size() != options.limit;
  });
  if (!options.all) sort_by_urgency(list);
  if (options.limit && list.size() > *options.limit) list.resize(*options.limit);
  return list;
}

void follow_alerts(const Session& session, const Client& client, const AlertsOptions& options) {
  fetch_alerts(client, {.bed = options.bed,
                        .stay = options.stay});  // fails at once on a wrong address or bed
  const auto is_unwanted = [&](const v1::Alert& alert) {
    return (!options.bed.empty() && alert.bed_id() != options.bed) ||
           (!options.stay.empty() && alert.stay_id() != options.stay);
  };
  const auto show_message = [&](v1::StreamAlertsResponse message) {
    if (message.snapshot()) {
      std::vector<v1::Alert> open(message.open_alerts().begin(), message.open_alerts().end());
      std::erase_if(open, is_unwanted);
      sort_by_urgency(open);
      message.mutable_open_alerts()->Assign(open.begin(), open.end());
      session.json ? print(to_json(message) + '\n') : show_alerts(session, open);
    }
    for (const v1::AlertEvent& event : message.events()) {
      if (is_unwanted(event.alert())) continue;
      session.json ? print(to_json(event) + '\n') : show({event_row(event)});
    }
    return true;
  };
  v1::StreamAlertsRequest request;
  if (options.after) request.set_after_sequence(*options.after);
  follow(client, request, show_message, report_loss);
}

Table table_of_beds(const std::vector<v1::Bed>& beds) {
  std::vector<Aged<v1::BedVitals>> updates(beds.size());
  std::ranges::transform(beds, updates.begin(), update_of);
  return bed_table(updates, beds);
}

Table table_of_sights(const std::vector<v1::Sensor>& sensors) {
  std::vector<Aged<v1::SensorVitals>> updates;
  updates.reserve(sensors.size());
  for (const v1::Sensor& sensor : sensors) updates.push_back({sensor.vitals()});
  return sight_table(updates);
}

}  // namespace

void confirm(const Session& session, const google::protobuf::Message& answer,
             const std::string& sentence) {
  session.json ? print(to_json(answer) + '\n') : show({{{sentence}}});
}

void status(const Session& session) {
  const Client client(session.connection);
  const v1::Daemon daemon = client.daemon();
  const std::vector<v1::Bed> beds = client.beds();
  const std::vector<v1::Sensor> sensors = client.sensors();
  const std::vector<v1::Alert> open = fetch_alerts(client, {});
  if (session.json) {
    const auto print_as = [](std::string_view key, const auto& message) {
      print(fmt::format("{{\"{}\":{}}}\n", key, to_json(message)));
    };
    print_as("daemon", daemon);
    for (const v1::Bed& bed : beds) print_as("bed", bed);
    for (const v1::Sensor& sensor : sensors) print_as("sensor", sensor);
    for (const v1::Alert& alert : open) print_as("alert", alert);
    return;
  }
  const std::string heading =
      fmt::format("vitalsd {} at {}, up since {}", daemon.version(), client.address(),
                  local_time(daemon.start_time().seconds()));
  for (const Table& table :
       {Table{{{heading}}}, table_of_beds(beds), sensor_table(sensors), table_of_sights(sensors)}) {
    print(render(table, has_colour()) + '\n');
  }
  show_alerts(session, open);
}

void beds(const Session& session) {
  show_list(session, Client(session.connection).beds(), table_of_beds, "No beds.");
}

void watch(const Session& session, const WatchOptions& options) {
  (session.json ? watch_json : watch_table)(session.connection, options);
}

void alerts(const Session& session, const AlertsOptions& options) {
  const Client client(session.connection);
  if (options.follow) {
    follow_alerts(session, client, options);
  } else {
    show_alerts(session, fetch_alerts(client, options));
  }
}

void acknowledge(const Session& session, uint64_t id, uint32_t occurrence,
                 const std::string& actor) {
  show_alerts(session, {Client(session.connection).acknowledge(id, occurrence, actor)});
}

void pause(const Session& session, uint64_t id, uint32_t occurrence, const std::string& actor,
           const std::string& duration) {
  show_alerts(
      session,
      {Client(session.connection).pause(id, occurrence, actor, parse_span_s(duration, "--for"))});
}

void end_pause(const Session& session, uint64_t id, const std::string& actor) {
  show_alerts(session, {Client(session.connection).end_pause(id, actor)});
}

void test_alarm(const Session& session, const std::string& bed, const std::string& actor,
                v1::AlertPriority priority) {
  show_alerts(session, {Client(session.connection).raise_test_alarm(bed, actor, priority)});
}

void delete_bed(const Session& session, const std::string& bed, const std::string& actor) {
  Client(session.connection).delete_bed(bed, actor);
  confirm(session, google::protobuf::Empty(), bed + " is off the list. Its history is kept.");
}

void declare_empty(const Session& session, const std::string& bed, const std::string& actor) {
  confirm(session, Client(session.connection).declare_empty(bed, actor),
          bed + " is vacant until a sensor sees someone.");
}

void history(const Session& session, const HistoryOptions& options) {
  const std::string from = options.from.empty() && options.stay.empty() ? "1h" : options.from;
  auto request =
      request_over<v1::ListTrendPointsRequest>(options.bed, options.stay, from, options.to);
  request.mutable_step()->set_seconds(parse_span_s(options.step, "--step"));
  const bool is_fhir = options.format == "fhir";
  if (is_fhir ? (options.patient + options.stay).empty() : !options.patient.empty()) {
    throw invalid_argument("--format fhir and --patient go together, as in --patient Patient/123");
  }
  if (is_fhir) {
    return print_fhir(Client(session.connection), request, options.patient,
                      session.json ? FhirLayout::lines : FhirLayout::bundle);
  }
  // Held back so that a refused request prints nothing.
  std::string header = session.json ? "" : trend_csv_header();
  Client(session.connection).list(request, [&](const v1::TrendPoint& point) {
    print(std::exchange(header, {}) +
          (session.json ? to_json(point) + '\n' : trend_csv_row(point)));
    return true;
  });
  print(header);
}

}  // namespace vitals::remote
