#include "clients/ctl/remote/stay_commands.h"

#include "clients/ctl/remote/bed_limits.h"
#include "clients/ctl/remote/care.h"
#include "clients/ctl/remote/records.h"

namespace vitals {
namespace {

struct StayArguments {
  std::shared_ptr<const remote::Session> session;
  remote::BedChange change{};
  remote::Patient patient{};
  remote::Departure departure{};
  remote::Destination destination{};
  remote::LimitsOptions limits{};
  remote::StandbyOptions standby{};
  remote::RecordOptions records{};
  std::string file{};
  std::string step = "1m";
};

using SharedStay = std::shared_ptr<StayArguments>;

CLI::App& add_bed_change(CLI::App& app, const SharedStay& given, const char* name, const char* help,
                         std::initializer_list<const char*> examples) {
  CLI::App& command = add_command(app, name, help, examples);
  command.add_option("BED", given->change.bed_id, "The bed")->required();
  add_actor_option(command, given->change.actor);
  command.add_option("--etag", given->change.etag, "Refuse unless this is still its care_etag");
  return command;
}

void add_patient_options(CLI::App& command, remote::Patient& patient) {
  command.add_option("--name", patient.name, "The patient's name");
  command.add_option("--patient-id", patient.id, "The hospital's id for them")->type_name("ID");
  add_enum_option(command, "--profile", patient.profile, "It decides the default limits");
}

void add_departure_options(CLI::App& command, remote::Departure& departure) {
  command.add_flag("--force", departure.force, "Although a physiological alert is active");
  command.add_flag("--empty", departure.bed_is_empty, "You have looked, and nobody is in BED");
}

void add_destination_options(CLI::App& command, remote::Destination& destination) {
  command.add_option("TO_BED", destination.bed_id, "A bed with no stay")->required();
  remote::Connection& to = destination.daemon;
  CLI::Option* server =
      command.add_option("--to-server", to.server, "The daemon of TO_BED, if it is another")
          ->type_name("HOST:PORT");
  const auto add_file = [&](const char* flag, std::string& path, const char* help) {
    command.add_option(flag, path, help)->type_name("FILE")->needs(server);
  };
  add_file("--to-ca", to.ca_file, "Its authority. Default: --ca");
  add_file("--to-token-file", to.token_file, "Your token there. Default: your credential here");
  add_file("--to-cert", to.certificate_file, "Or your certificate there");
  add_file("--to-key", to.key_file, "Its private key");
}

void add_admissions(CLI::App& app, const SharedStay& given) {
  CLI::App& admit = add_bed_change(
      app, given, "admit", "Begin a patient's stay in a bed",
      {"admit bed-1 --name 'Test Patient' --patient-id T-001", "admit cot-2 --profile infant"});
  add_patient_options(admit, given->patient);
  admit.callback([given] { remote::admit(*given->session, given->change, given->patient); });

  CLI::App& correct =
      add_bed_change(app, given, "correct", "Correct the name, the id or the profile of a stay",
                     {"correct bed-1 --patient-id T-002", "correct bed-1 --name ''"});
  add_patient_options(correct, given->patient);
  correct.callback([given] { remote::correct(*given->session, given->change, given->patient); });

  CLI::App& transfer = add_bed_change(
      app, given, "transfer", "Move a patient and their limits to another bed",
      {"transfer bed-1 bed-2 --empty", "transfer bed-1 bed-7 --to-server room2.example.org:50051"});
  add_destination_options(transfer, given->destination);
  add_departure_options(transfer, given->departure);
  transfer.callback([given] {
    remote::transfer(*given->session, given->change, given->destination, given->departure);
  });

  CLI::App& discharge =
      add_bed_change(app, given, "discharge", "End a stay, and put the bed back to its defaults",
                     {"discharge bed-1", "discharge bed-1 --empty"});
  add_departure_options(discharge, given->departure);
  discharge.callback(
      [given] { remote::discharge(*given->session, given->change, given->departure); });
}

void add_limits_and_standby(CLI::App& app, const SharedStay& given) {
  CLI::App& limits = add_bed_change(
      app, given, "limits", "Show a bed's limits, or change them until the discharge",
      {"limits bed-1", "limits bed-1 heart_rate.high_bpm=147 spo2.low_percent=default",
       "limits bed-1 bed_exit.enabled=true bed_exit.hours=22:00-06:00", "limits bed-1 --reset"});
  limits.add_option("SETTING=VALUE", given->limits.assignments, "The value may be 'default'");
  limits.add_flag("--reset", given->limits.reset, "Put all others back to their defaults");
  limits.callback([given] { remote::limits(*given->session, given->change, given->limits); });

  CLI::App& standby = add_bed_change(
      app, given, "standby", "Raise no alerts at a bed for a while",
      {"standby bed-1 --for 15m --reason Washing", "standby bed-1 --until-back --reason X-ray"});
  standby.add_option("--for", given->standby.span, "Such as 75s or 15m")->type_name("SPAN");
  standby.add_flag("--until-back", given->standby.until_back,
                   "Until the patient is seen in bed again, for at most --for or else 4h");
  standby.add_option("--reason", given->standby.reason, "Shown on every screen")->required();
  standby.callback([given] { remote::standby(*given->session, given->change, given->standby); });

  add_bed_change(app, given, "resume", "End a bed's standby", {"resume bed-1"}).callback([given] {
    remote::resume(*given->session, given->change);
  });
}

void add_lists(CLI::App& app, const SharedStay& given) {
  remote::RecordOptions& options = given->records;
  const auto add_bed_and_limit = [&](CLI::App& command) {
    command.add_option("--limit", options.limit, "At most this many")->check(at_least_one());
    return command.add_option("--bed", options.bed, "Only this bed's")->type_name("ID");
  };

  CLI::App& stays = add_command(app, "stays", "List present and past stays, the latest first",
                                {"stays", "stays --bed bed-1"});
  add_bed_and_limit(stays);
  stays.callback([given] { remote::stays(*given->session, given->records); });

  CLI::App& actions = add_command(app, "actions", "List who did what and when, newest first",
                                  {"actions --limit 20", "actions --bed bed-1"});
  add_stay_option(actions, options.stay, add_bed_and_limit(actions));
  actions.callback([given] { remote::actions(*given->session, given->records); });

  CLI::App& episodes =
      add_command(app, "episodes", "List apneas, and times out of bed, unwatched or in standby",
                  {"episodes bed-1 --from 8h"});
  add_stay_option(episodes, options.stay, episodes.add_option("BED", options.bed, "The bed"));
  episodes.add_option("--from", options.from, "Such as 8h (ago) or '2026-03-01 22:00'")
      ->type_name("TIME");
  episodes.add_option("--to", options.to, "Likewise")->type_name("TIME");
  episodes.callback([given] { remote::episodes(*given->session, given->records); });
}

void add_export_and_erasure(CLI::App& app, const SharedStay& given) {
  const auto add = [&](const char* name, const char* help, const char* example) -> CLI::App& {
    CLI::App& command = add_command(app, name, help, {example});
    command.add_option("STAY", given->records.stay, "As listed by stays")->required();
    add_actor_option(command, given->change.actor);
    return command;
  };

  CLI::App& save =
      add("export-stay", "Save all that is kept of a stay as JSON", "export-stay STAY stay.json");
  save.add_option("FILE", given->file, "A new file, for you alone. Default: the standard output");
  save.add_option("--step", given->step, "The time that a point of its trends covers, from 10s")
      ->type_name("SPAN")
      ->capture_default_str();
  save.callback([given] {
    remote::export_stay(*given->session, given->records.stay, given->change.actor, given->step,
                        given->file);
  });

  add("erase-stay", "Erase a stay's name and patient id for good", "erase-stay STAY")
      .callback([given] {
        remote::erase_stay(*given->session, given->records.stay, given->change.actor);
      });
}

}  // namespace

void add_stay_commands(CLI::App& app, const std::shared_ptr<const remote::Session>& session) {
  const auto given = std::make_shared<StayArguments>(session);
  add_admissions(app, given);
  add_limits_and_standby(app, given);
  add_lists(app, given);
  add_export_and_erasure(app, given);
}

}  // namespace vitals
