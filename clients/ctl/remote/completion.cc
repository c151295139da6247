#include "clients/ctl/remote/completion.h"

#include <cstdlib>
#include <set>
#include <sstream>

#include "clients/ctl/remote/output.h"
#include "pipeline/core/error.h"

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

void add_daemons_words(const Typed& typed, Connection connection, Words& words) {
  for (const auto& [flag, setting] : {std::pair{"--server", &connection.server},
                                      {"--ca", &connection.ca_file},
                                      {"--token-file", &connection.token_file},
                                      {"--cert", &connection.certificate_file},
                                      {"--key", &connection.key_file}}) {
    if (typed.flags.contains(flag)) *setting = typed.flags.at(flag);
  }
  connection.deadline = std::chrono::seconds(2);
  const Client client(connection);
  if (typed.arguments.empty()) {
    for (const v1::Sensor& sensor : client.sensors()) {
      words.insert((typed.flags.contains("--bed") ? sensor.config().bed() : sensor.id()) + " ");
    }
    return;
  }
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

// A word that is complete ends with a space.
Words candidates(const Typed& typed, const Connection& connection, const Vocabulary& vocabulary) {
  Words words;
  if (!typed.open_flag.empty() && typed.open_flag != "--tap") return words;
  if (typed.partial.starts_with('-')) {
    for (const std::string& command : {std::string(), typed.command}) {
      for (const auto& flag : vocabulary.at(command).takes_value) words.insert(flag.first + " ");
    }
    return words;
  }
  if (typed.command.empty()) {
    for (const auto& command : vocabulary) words.insert(command.first + " ");
    words.erase(" ");
    return words;
  }
  const bool wants_field = typed.command == "set" && !typed.arguments.empty();
  const bool is_bed = typed.flags.contains("--bed");
  if (wants_field) {
    add_fields(is_bed ? *v1::BedConfig::descriptor() : *v1::SensorConfig::descriptor(), "", words);
  }
  const bool wants_id = vocabulary.at(typed.command).takes_sensor && typed.arguments.empty();
  try {
    if (wants_id || wants_field || !typed.open_flag.empty()) {
      add_daemons_words(typed, connection, words);
    }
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
