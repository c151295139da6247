#include "clients/ctl/remote/enrolment.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "clients/ctl/remote/authority.h"
#include "clients/ctl/remote/daemon_program.h"
#include "clients/ctl/remote/new_file.h"
#include "clients/ctl/remote/room_settings.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "sensors/transport/http/address.h"
#include "sensors/transport/io/files.h"

namespace vitals::remote {
namespace {

namespace fs = std::filesystem;

constexpr auto first_site_file =
    R"(# The rooms of this site. The ward server, Prometheus and vitalsctl all read this file.
# `vitalsctl enrol` adds a line for each. More labels, such as `floor`, go to Prometheus.
)";

constexpr auto first_template =
    R"(# `vitalsctl enrol` starts each room's vitalsd.yaml from this, and any key of that file may be here.
# Callers have certificates, because a token that one room has seen would open the rest.
access:
  certificates:
    - {name: admin, role: admin}
    - {name: station, role: operator} # admin lets the station aim a radar
    - {name: prometheus, role: viewer}
)";

constexpr auto first_ward_file =
    R"(# For vitals-ward --config. It follows the site file as that changes.
listen: 127.0.0.1:8470
site: {file: rooms.yaml, ca: ca.crt, certificate: station.crt, key: station.key}

# To serve other machines, listen on 0.0.0.0:8470 and give both of these.
#tls: {certificate: server.crt, key: server.key}
#users:
#  - {name: night-nurse, role: operator, password_hash: "..."} # from vitals-ward --hash-password
)";

void write_new(const fs::path& path, const std::string& text, NewFile::Readers readers) {
  NewFile file(path, readers);
  file.write(text);
  file.keep();
}

// So that two enrolments at once both reach the site file.
Descriptor locked(const fs::path& folder) {
  Descriptor lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  flock(lock.get(), LOCK_EX);
  return lock;
}

std::string with_port(const std::string& host, uint16_t port) {
  return http::Address{host, port}.to_string();
}

// Its readers see the old file or the new, and what people have written in it stays.
void add_line(const fs::path& site_file, std::vector<site::Room> rooms, const site::Room& room) {
  const fs::path file = canonical(site_file);
  std::string text = read_whole_file(file);
  const char* const line_end = text.find("\r\n") != std::string::npos ? "\r\n" : "\n";
  if (!text.empty() && !text.ends_with('\n')) text += line_end;
  const fs::path draft_path = unused_name(file.string() + ".new");
  NewFile draft(draft_path);
  draft.write(text + site::line_of(room) + line_end);
  rooms.push_back(room);
  const auto reads_back = [&] {
    try {
      return site::read_rooms(draft_path) == rooms;
    } catch (const Error&) {
      return false;
    }
  };
  if (!reads_back()) {
    throw invalid_argument(fmt::format(
        "no line can be added to {}; save it as UTF-8, with each room after a '- ' at the margin",
        site_file.string()));
  }
  draft.sync();
  fs::permissions(draft_path, fs::status(file).permissions());
  fs::rename(draft_path, file);
  draft.keep();
}

void check_is_new(const fs::path& site_file, const std::vector<site::Room>& rooms,
                  const site::Room& room) {
  const fs::path folder = site_file.parent_path();
  const std::string home = folder / "rooms" / room.name;
  if (std::ranges::count(rooms, room.name, &site::Room::name) > 0) {
    throw invalid_argument(fmt::format(
        "another room is called {}; to enrol it anew, first remove its line from {}, and {}",
        room.name, site_file.string(), home));
  }
  site::check_room(room, rooms);
  if (exists(folder / (room.name + ".crt"))) {
    throw invalid_argument(
        fmt::format("{0}.crt is in {1}, so no room can be called {0}", room.name, folder.string()));
  }
  if (!fs::exists(home)) return;
  throw Error(
      Error::Kind::already_exists,
      fmt::format("{} is left from an earlier enrolment; remove it to enrol the room anew. "
                  "If its host is the same, you may instead add this line to the site file: {}",
                  home, site::line_of(room)));
}

// Returns the daemon's warnings.
std::string check_room_file(const fs::path& file) {
  const std::optional<FileVerdict> verdict = check_with_daemon_program(file);
  if (!verdict) return "warning: vitalsd is not installed here, so the settings are not checked\n";
  if (verdict->is_valid) return verdict->text;
  throw invalid_argument(fmt::format(
      "the room's daemon would refuse its settings, so it is not enrolled. Correct them, or give "
      "--no-check if they name a file that only the room has. {}",
      verdict->text));
}

}  // namespace

std::string create_site(const fs::path& folder, const std::vector<std::string>& station_hosts) {
  std::vector<std::string> hosts = station_hosts;
  if (hosts.empty()) hosts = {"localhost", "127.0.0.1", "::1"};
  const std::string names = host_names(hosts);
  if (exists(folder) && !fs::is_empty(folder)) {
    throw Error(Error::Kind::already_exists,
                folder.string() + " is not empty; a site needs a folder of its own");
  }
  create_directories(folder);
  const Authority authority = Authority::found_or_made(folder);
  for (const char* name : {"admin", "station", "prometheus"}) {
    authority.issue_client(name).save(folder / name);
  }
  authority.issue_server("nurse station", names).save(folder / "server");
  write_new(folder / every_room_file_name, first_template, NewFile::Readers::owner);
  write_new(folder / "ward.yaml", first_ward_file, NewFile::Readers::owner);
  write_new(folder / site_file_name, first_site_file, NewFile::Readers::anyone);
  return fmt::format(
      "The site is in {0}. Keep that folder safe: ca.key and admin.key open every room.\n"
      "  The ward server needs ward.yaml, rooms.yaml, ca.crt, station.* and server.*.\n"
      "  Prometheus needs rooms.yaml, ca.crt and prometheus.*.\n"
      "Next: vitalsctl --site {0} enrol room-1 --host room1.example.org\n",
      folder.string());
}

std::string certificate_stem_of_room(const fs::path& site_file, const std::string& name) {
  return site_file.parent_path() / "rooms" / name / "tls" / "server";
}

std::string enrol(const fs::path& site_file, const Enrolment& request) {
  const fs::path folder = site_file.parent_path();
  const std::string names = host_names({request.host});
  const site::Room room{request.name, with_port(request.host, request.api_port),
                        with_port(request.host, request.metrics_port)};
  const Descriptor lock = locked(folder);
  const std::vector<site::Room> rooms = site::read_rooms(site_file);
  check_is_new(site_file, rooms, room);
  const RoomSettings settings = settings_of_room(folder, request.settings_file, room);
  // With the space, no room can list this name as that of a caller.
  const KeyPair pair = Authority(folder).issue_server("room " + room.name, names);

  const fs::path home = folder / "rooms" / room.name;
  try {
    create_directories(home / "tls");
    pair.save(certificate_stem_of_room(site_file, room.name));
    for (const auto& [path, source] : settings.files) {
      write_new(home / path, read_whole_file(source),
                path.ends_with(".crt") ? NewFile::Readers::anyone : NewFile::Readers::owner);
    }
    write_new(home / "vitalsd.yaml",
              "# The configuration of " + room.name + ".\n" + to_yaml(settings.config),
              NewFile::Readers::owner);
    if (!request.no_check) fmt::print(stderr, "{}", check_room_file(home / "vitalsd.yaml"));
    add_line(site_file, rooms, room);
  } catch (...) {
    std::error_code ignored;
    remove_all(home, ignored);
    throw;
  }
  return fmt::format(
      "{} is enrolled at {}.\nCopy what is in {} to /etc/vitalsd on its machine, give it to the "
      "user vitalsd, and start or restart the daemon.\n",
      room.name, room.api_address, home.string());
}

}  // namespace vitals::remote
