#include "clients/ctl/remote/doctor.h"

#include <algorithm>
#include <atomic>

#include <fmt/format.h>

#include "clients/ctl/remote/cells.h"
#include "clients/ctl/remote/file_examination.h"
#include "clients/ctl/remote/many_rooms.h"
#include "clients/ctl/remote/support_bundle.h"
#include "clients/ctl/remote/times.h"
#include "sensors/checkup/device_checks.h"
#include "sensors/checkup/file_checks.h"
#include "sensors/checkup/machine_checks.h"
#include "sensors/transport/http/address.h"

namespace vitals::remote {
namespace {

using checkup::Checks;
using checkup::Examination;

constexpr std::chrono::seconds doctors_patience{10};
constexpr int64_t most_skew_s = 5;
constexpr int status_of_failure = 1;
constexpr int status_of_warning = 3;

struct Diagnosis {
  Checks checks{};         // in the order of their topics
  std::string settings{};  // as YAML with only harmless text, or empty
};

bool is_on_this_machine(const std::string& server) {
  return http::is_loopback_host(server.substr(0, server.rfind(':')));
}

void check_own_certificates(const Connection& connection, Checks& checks) {
  using checkup::Holds;
  if (!connection.ca_file.empty()) {
    checkup::check_certificate_file("--ca", connection.ca_file, Holds::authorities, checks);
  }
  if (!connection.certificate_file.empty()) {
    checkup::check_certificate_file("--cert", connection.certificate_file, Holds::chain, checks);
  }
}

void ask_daemon(const Client& client, Diagnosis& diagnosis) {
  const int64_t asked_s = now_unix_s();
  const auto answer = client.call<v1::CheckDaemonResponse>(v1::CheckDaemonRequest());
  const int64_t its_s = answer.time().seconds();
  const int64_t ahead_s = its_s - std::clamp(its_s, asked_s, std::max(asked_s, now_unix_s()));
  diagnosis.settings = answer.settings();
  for (const v1::Check& check : answer.checks()) {
    // The daemon's sandbox may hide from it what this program can see.
    if (check.topic() == v1::Check::TOPIC_CLOCK && is_on_this_machine(client.address())) {
      checkup::check_clock(diagnosis.checks);
    } else {
      diagnosis.checks.push_back(check);
    }
  }
  if (std::abs(ahead_s) <= most_skew_s) return;
  Examination(diagnosis.checks, v1::Check::TOPIC_CLOCK)
      .warn(fmt::format("The daemon's clock is {} s {} this machine's.", std::abs(ahead_s),
                        ahead_s > 0 ? "ahead of" : "behind"),
            "Give both the same time server.");
}

// Even a viewer, and even of a daemon that is too old, learns how the sensors are doing.
void ask_for_sensors(const Connection& connection, Checks& checks) {
  try {
    for (const v1::Sensor& sensor : Client(connection).sensors()) {
      checkup::check_sensor(sensor, checks);
    }
  } catch (const Error& error) {
    Examination(checks, v1::Check::TOPIC_DEVICE)
        .unknown("The daemon does not list its sensors.", "")
        .set_quote(error.what());
  }
}

void explain_no_answer(const Error& error, const Connection& connection, Checks& checks) {
  const Examination daemon(checks, v1::Check::TOPIC_DAEMON);
  switch (error.kind()) {
    case Error::Kind::permission_denied:
      daemon.warn("The daemon answers, but checks itself only for an admin.",
                  "Give an admin's --token-file, or --cert and --key.");
      return ask_for_sensors(connection, checks);
    case Error::Kind::failed_precondition:
      daemon.warn("The daemon answers, but is too old to check itself.", "Update it.");
      return ask_for_sensors(connection, checks);
    case Error::Kind::unauthenticated:
      daemon.fail("The daemon answers, but does not know you.",
                  "Give a --token-file, or --cert and --key, that its `access` lists.");
      return;
    default:
      daemon
          .fail("The daemon could not be asked.",
                "On its machine, see `systemctl status vitalsd` and `journalctl -u vitalsd`.")
          .set_quote(error.what());
  }
}

Table checks_table(const Checks& checks) {
  Table table;
  for (const v1::Check& check : checks) {
    Tone tone = check.result() == v1::Check::RESULT_OK ? Tone::plain : Tone::caution;
    if (check.result() == v1::Check::RESULT_FAILED) tone = Tone::danger;
    table.push_back({{words(check.result()), tone},
                     {words(check.topic())},
                     {check.subject()},
                     {check.finding()}});
    if (!check.quote().empty()) table.push_back({{}, {}, {}, {check.quote(), Tone::faint}});
    if (!check.remedy().empty()) table.push_back({{}, {}, {}, {"To mend: " + check.remedy()}});
  }
  return table;
}

// If the daemon cannot be asked, it checks what can be checked from here.
Diagnosis diagnose(const Connection& connection, const DoctorOptions& options) {
  Diagnosis diagnosis;
  check_own_certificates(connection, diagnosis.checks);
  try {
    ask_daemon(Client(connection), diagnosis);
  } catch (const Error& error) {
    explain_no_answer(error, connection, diagnosis.checks);
    if (is_on_this_machine(connection.server) || !options.config.empty()) {
      diagnosis.settings = examine_file(options.config, options.user, connection, diagnosis.checks);
    } else {
      Examination(diagnosis.checks, v1::Check::TOPIC_CONFIGURATION)
          .unknown("The rest can be checked only on the daemon's machine.",
                   "Run `vitalsctl doctor` there.");
    }
  }
  checkup::sort_by_topic(diagnosis.checks);
  return diagnosis;
}

int examine_daemon(const Session& session, const DoctorOptions& options) {
  Connection connection = session.connection;
  if (!session.has_timeout) connection.deadline = doctors_patience;
  const Diagnosis diagnosis = diagnose(connection, options);
  const auto count = [&](v1::Check::Result result) {
    return std::ranges::count(diagnosis.checks, result, &v1::Check::result);
  };
  const auto failures = count(v1::Check::RESULT_FAILED);
  const auto warnings = count(v1::Check::RESULT_WARNING);
  const auto unknowns = count(v1::Check::RESULT_UNKNOWN);
  if (session.json) {
    for (const v1::Check& check : diagnosis.checks) print(to_json(check) + '\n');
  } else {
    show(checks_table(diagnosis.checks));
    print(
        fmt::format("\nFailed: {}. Warnings: {}. Not known: {}.\n", failures, warnings, unknowns));
  }
  if (!options.bundle.empty()) {
    write_support_bundle(options.bundle, diagnosis.checks, diagnosis.settings, connection);
    if (!session.json) show({{{"The support bundle is " + options.bundle}}});
  }
  if (failures > 0) return status_of_failure;
  return warnings + unknowns > 0 ? status_of_warning : 0;
}

}  // namespace

int doctor(const Session& session, const DoctorOptions& options) {
  if (session.rooms.empty()) return examine_daemon(session, options);
  if (!options.bundle.empty()) require_one_room(session, "doctor --bundle");
  if (!options.config.empty()) require_one_room(session, "doctor --config");
  std::atomic<int> worst = 0;
  read_in_rooms(session, [&](const Session& room) {
    const int status = examine_daemon(room, options);
    if (status == status_of_failure) throw Error(Error::Kind::unavailable, "a check has failed");
    if (status != 0) worst = status;
  });
  return worst;
}

}  // namespace vitals::remote
