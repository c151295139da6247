#include "clients/ctl/remote/completion.h"

#include <cstdlib>
#include <set>
#include <sstream>

#include "clients/ctl/remote/output.h"
#include "pipeline/core/error.h"
#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/registry.h"

namespace vitals::remote {
namespace {

using Words = std::set<std::string>;

// The line up to the cursor.
struct Typed {
  std::string command;
  std::vector<std::string> arguments;
  std::map<std::string, std::string> flags;
  std::string open_flag;  // whose value is being typed
  std::string partial;
};

Typed parse(const std::string& line, const Vocabulary& vocabulary) {
  Typed typed;
  const size_t last_word = line.rfind(' ') + 1;
  typed.partial = line.substr(last_word);
  const auto takes_value = [&](const std::string& command, const std::string& flag) {
    const auto& flags = vocabulary.at(command).takes_value;
    return flags.contains(flag) && flags.at(flag);
  };
  std::istringstream words(line.substr(0, last_word));
  std::string word;
  for (words >> word; words >> word;) {
    if (!typed.open_flag.empty()) {
      typed.flags[std::exchange(typed.open_flag, {})] = word;
    } else if (word.starts_with('-')) {
      typed.flags[word];
      if (takes_value("", word) || takes_value(typed.command, word)) typed.open_flag = word;
    } else if (typed.command.empty() && vocabulary.contains(word)) {
      typed.command = word;
    } else {
      typed.arguments.push_back(word);
    }
  }
  return typed;
}

void add_fields(const google::protobuf::Descriptor& type, const std::string& prefix, Words& words) {
  for (int i = 0; i < type.field_count(); ++i) {
    const auto& field = *type.field(i);
    if (field.message_type() != nullptr && !field.is_repeated()) {
      add_fields(*field.message_type(), prefix + field.name() + ".", words);
    } else if (!field.is_map() && field.name() != "id") {
      words.insert(prefix + field.name() + "=");
    }
  }
}

Connection as_typed(const Typed& typed, Connection connection) {
  for (const auto& [flag, setting] : {std::pair{"--server", &connection.server},
                                      {"--ca", &connection.ca_file},
                                      {"--token-file", &connection.token_file},
                                      {"--cert", &connection.certificate_file},
                                      {"--key", &connection.key_file}}) {
    if (typed.flags.contains(flag)) *setting = typed.flags.at(flag);
  }
  connection.deadline = std::chrono::seconds(2);
  return connection;
}

// The flag whose value comes next, or else the name of the argument. The last one may repeat.
std::string next_place(const Typed& typed, const Vocabulary& vocabulary) {
  if (!typed.open_flag.empty()) return typed.open_flag;
  const std::vector<std::string>& names = vocabulary.at(typed.command).arguments;
  if (typed.arguments.size() < names.size()) {
    const std::string& name = names[typed.arguments.size()];
    return name == "SENSOR" && typed.flags.contains("--bed") ? "BED" : name;
  }
  return !names.empty() && names.back().ends_with("=VALUE") ? names.back() : "";
}

void add_graphs_words(const Typed& typed, const Client& client, Words& words) {
  v1::GetSensorGraphRequest request;
  request.set_id(typed.arguments.front());
  const auto running = client.call<v1::SensorGraph>(request);
  if (typed.open_flag == "--tap") {
    for (const std::string& edge : running.edges()) words.insert(edge + " ");
    return;
  }
  for (const v1::Stage& stage : running.graph().stages()) {
    for (const auto& setting : stage.parameters()) {
      words.insert("parameters." + stage.name() + "." + setting.first + "=");
    }
  }
}

void add_daemons_words(const Typed& typed, const std::string& place, const Connection& usual,
                       Words& words) {
  const auto client = [&] { return Client(as_typed(typed, usual)); };
  if (place == "SENSOR") {
    for (const v1::Sensor& sensor : client().sensors()) words.insert(sensor.id() + " ");
  } else if (place == "BED" || place == "TO_BED" || place == "--bed") {
    for (const v1::Bed& bed : client().beds()) words.insert(bed.id() + " ");
  } else if (place == "STAY" || place == "--stay") {
    const auto latest = client().call<v1::ListStaysResponse>(v1::ListStaysRequest());
    for (const v1::Stay& stay : latest.stays()) words.insert(stay.id() + " ");
  } else if ((place == "--tap" || place == "FIELD=VALUE") && !typed.arguments.empty()) {
    add_graphs_words(typed, client(), words);
  }
}

void add_catalogue_words(const std::string& place, Words& words) {
  if (place == "TYPE") {
    for (const StageType& type : stage_types()) words.insert(std::string(type.name) + " ");
  } else if (place == "GRAPH" || place == "--graph") {
    for (const GraphSpec& graph : builtin_graphs()) words.insert(graph.name + " ");
  }
}

// A word that is complete ends with a space.
Words candidates(const Typed& typed, const Connection& connection, const Vocabulary& vocabulary) {
  Words words;
  if (typed.open_flag.empty() && typed.partial.starts_with('-')) {
    for (const std::string& command : {std::string(), typed.command}) {
      for (const auto& flag : vocabulary.at(command).takes_value) words.insert(flag.first + " ");
    }
    return words;
  }
  if (typed.open_flag.empty() && typed.command.empty()) {
    for (const auto& command : vocabulary) words.insert(command.first + " ");
    words.erase(" ");
    return words;
  }
  const std::string place = next_place(typed, vocabulary);
  const bool is_bed = typed.flags.contains("--bed");
  if (place == "FIELD=VALUE") {
    add_fields(is_bed ? *v1::BedConfig::descriptor() : *v1::SensorConfig::descriptor(), "", words);
  }
  if (place == "SETTING=VALUE") add_fields(*v1::AlertSettings::descriptor(), "", words);
  add_catalogue_words(place, words);
  try {
    add_daemons_words(typed, place, connection, words);
  } catch (const Error&) {
    return words;  // a message would land in the middle of the line
  }
  return words;
}

}  // namespace

void completion(const Connection& connection, const Vocabulary& vocabulary) {
  const char* line = secure_getenv("COMP_LINE");
  const char* point = secure_getenv("COMP_POINT");
  if (line == nullptr || point == nullptr) {
    return print("complete -o default -o nospace -C 'vitalsctl completion --' vitalsctl\n");
  }
  const Typed typed =
      parse(std::string(line).substr(0, std::strtoul(point, nullptr, 10)), vocabulary);
  for (const std::string& word : candidates(typed, connection, vocabulary)) {
    // bash puts the word on the line as it is, and it may come from another machine.
    const bool is_plain = std::all_of(word.begin(), word.end() - 1, [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '.';
    });
    if (is_plain && word.starts_with(typed.partial)) print(word + '\n');
  }
}

}  // namespace vitals::remote
