#include "clients/site/site_file.h"

#include "tests/fuzz/yaml_checks.h"
#include "vitals/v1/site.pb.h"

namespace vitals::fuzz::site_file_target {
namespace {

std::string file_of(const std::vector<site::Room>& rooms) {
  std::string text;
  for (const site::Room& room : rooms) text += site::line_of(room) + '\n';
  return text;
}

bool parse(ByteView input) {
  const std::vector<site::Room> rooms = site::read_rooms(scratch_file("rooms.yaml", input));
  require(site::read_rooms(scratch_file("rooms.yaml", bytes_of(file_of(rooms)))) == rooms,
          "the rooms can be written and read back");
  return !rooms.empty();
}

Texts seeds() {
  return {file_of({{"room-1", "a.example.org:50051", "a.example.org:9470"},
                   {"room-2", "[::1]:1", "[::1]:2"}}),
          "- targets: ['127.0.0.1:9470']\n  labels: {room: r, floor: '4'}\n"};
}

Texts words() {
  Texts all = yaml_words(*v1::Site::descriptor());
  all.insert(all.end(), {"__api", "room", ":0", ":65536"});
  return all;
}

const bool registered = register_target("site_file", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::site_file_target
