#include "sensors/formats/schema/yaml_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <set>
#include <system_error>

#include <fmt/core.h>
#include <google/protobuf/message.h>
#include <google/protobuf/struct.pb.h>
#include <yaml-cpp/yaml.h>

#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/yaml_documents.h"
#include "sensors/formats/schema/yaml_scalar.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;

constexpr size_t largest_file_bytes = 1 << 20;
constexpr int deepest_merge = 8;
constexpr size_t longest_message = 4000;

struct Entry {
  std::string key;
  int line;
  YAML::Node value;
};

int line_of(const YAML::Node& node) { return node.Mark().line + 1; }

std::string child_path(const std::string& parent, const std::string& key) {
  return fmt::format("{}{}{:.80}", parent, parent.empty() ? "" : ".", key);
}

std::vector<std::string> field_names(const pb::Descriptor& type) {
  std::vector<std::string> names;
  names.reserve(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) names.push_back(type.field(i)->name());
  return names;
}

// Walks the YAML tree and the message together. Errors carry the path of the key at fault.
class MessageReader {
 public:
  explicit MessageReader(YamlPlaces& places) : places_(places) {}

  void read_message(const YAML::Node& node, pb::Message& message, const std::string& path) {
    if (message.GetDescriptor() == pb::Value::descriptor()) {
      return read_value(node, static_cast<pb::Value&>(message), path);
    }
    const pb::Descriptor& type = *message.GetDescriptor();
    if (node.IsScalar() && node.Scalar().find("\u00a0") != std::string::npos) {
      throw invalid_argument("there is a no-break space here; use plain spaces", path);
    }
    if (!node.IsMap() && !node.IsNull()) {
      throw invalid_argument(
          fmt::format("expected keys with values, such as '{}: ...'", type.field(0)->name()), path);
    }
    for (const Entry& entry : entries(node, path)) {
      // With no space after its colon, a key has its value in it, which may be a secret.
      const std::string shown_key = entry.key.substr(0, entry.key.find(':'));
      const std::string here = enter(child_path(path, shown_key), entry.line);
      const pb::FieldDescriptor* field = type.FindFieldByName(entry.key);
      if (field == nullptr) throw unknown_key(type, entry.key, here);
      check_alternatives(message, *field, here);
      read_field(entry.value, message, *field, here);
    }
  }

  void read_list(const YAML::Node& node, pb::Message& message) {
    const pb::FieldDescriptor& items = *message.GetDescriptor()->field(0);
    read_field(node, message, items, items.name());
  }

 private:
  static Error unknown_key(const pb::Descriptor& type, const std::string& key,
                           const std::string& path) {
    if (key.find("\u00a0") != std::string::npos) {
      return invalid_argument("the key holds a no-break space; use plain spaces", path);
    }
    if (key.find(':') != std::string::npos) {
      return invalid_argument("a space must follow the colon", path);
    }
    return invalid_argument(unknown_name("key", key, field_names(type)), path);
  }

  static void check_alternatives(const pb::Message& message, const pb::FieldDescriptor& field,
                                 const std::string& path) {
    const pb::OneofDescriptor* choice = field.real_containing_oneof();
    if (choice == nullptr) return;
    if (const auto* already_set =
            message.GetReflection()->GetOneofFieldDescriptor(message, choice)) {
      throw invalid_argument(fmt::format("'{}' and '{}' exclude each other; keep one",
                                         already_set->name(), field.name()),
                             path);
    }
  }

  std::string enter(std::string path, int line) {
    places_.add(path, line);
    return path;
  }

  // A map's own entries, then those that it takes from others with "<<".
  std::vector<Entry> entries(const YAML::Node& map, const std::string& path, int depth = 0) {
    std::vector<Entry> found;
    std::vector<YAML::Node> merged;
    std::set<std::string> keys;
    for (const auto& item : map) {
      const std::string& key = item.first.Scalar();
      const std::string here = enter(child_path(path, key), line_of(item.first));
      if (!keys.insert(key).second) throw invalid_argument("the key is given twice", here);
      if (key != "<<") {
        found.push_back({key, line_of(item.first), item.second});
      } else if (item.second.IsSequence()) {
        for (const YAML::Node& base : item.second) merged.push_back(base);
      } else {
        merged.push_back(item.second);
      }
    }
    for (const YAML::Node& base : merged) {
      if (!base.IsMap() || depth == deepest_merge) {
        throw invalid_argument("only another map can be merged in", child_path(path, "<<"));
      }
      for (const Entry& entry : entries(base, path, depth + 1)) {
        if (keys.insert(entry.key).second) found.push_back(entry);
      }
    }
    return found;
  }

  void read_field(const YAML::Node& node, pb::Message& message, const pb::FieldDescriptor& field,
                  const std::string& path) {
    if (field.is_map()) return read_map(node, message, field, path);
    if (!field.is_repeated()) return read_one(node, message, field, path);
    if (!node.IsSequence() && !node.IsNull()) {
      throw invalid_argument("expected a list; start each item with '- '", path);
    }
    size_t index = 0;
    for (const YAML::Node& item : node) {
      read_one(item, message, field, enter(fmt::format("{}[{}]", path, index++), line_of(item)));
    }
  }

  void read_map(const YAML::Node& node, pb::Message& message, const pb::FieldDescriptor& field,
                const std::string& path) {
    if (!node.IsMap() && !node.IsNull()) throw invalid_argument("expected keys with values", path);
    for (const Entry& entry : entries(node, path)) {
      const std::string here = enter(child_path(path, entry.key), entry.line);
      pb::Message& pair = *message.GetReflection()->AddMessage(&message, &field);
      within_field(here, [&] { set_scalar(pair, *field.message_type()->map_key(), entry.key); });
      read_one(entry.value, pair, *field.message_type()->map_value(), here);
    }
  }

  void read_one(const YAML::Node& node, pb::Message& message, const pb::FieldDescriptor& field,
                const std::string& path) {
    if (field.message_type() != nullptr) {
      const pb::Reflection& access = *message.GetReflection();
      return read_message(node,
                          field.is_repeated() ? *access.AddMessage(&message, &field)
                                              : *access.MutableMessage(&message, &field),
                          path);
    }
    const std::string& text = scalar(node, path);
    within_field(path, [&] { set_scalar(message, field, text); });
  }

  static const std::string& scalar(const YAML::Node& node, const std::string& path) {
    if (node.IsNull())
      throw invalid_argument("the value is missing; give one, or drop the key", path);
    if (!node.IsScalar()) throw invalid_argument("expected one value, not a list or a map", path);
    const std::string& text = node.Scalar();
    if (text.starts_with("\u201c") || text.starts_with("\u2018")) {
      throw invalid_argument("the value is in curly quotes; use straight ones", path);
    }
    return text;
  }

  void read_value(const YAML::Node& node, pb::Value& value, const std::string& path) {
    if (!node.IsSequence()) return read_plain_value(node, value, path);
    pb::ListValue& list = *value.mutable_list_value();
    for (const YAML::Node& item : node) {
      read_plain_value(item, *list.add_values(), enter(path, line_of(item)));
    }
  }

  static void read_plain_value(const YAML::Node& node, pb::Value& value, const std::string& path) {
    const std::string& text = scalar(node, path);
    const bool quoted = node.Tag() == "!";
    if (const auto number = parse_yaml_number(text); number && !quoted) {
      value.set_number_value(*number);
    } else if (const auto flag = parse_yaml_bool(text); flag && !quoted) {
      value.set_bool_value(*flag);
    } else {
      const auto& field = *pb::Value::descriptor()->FindFieldByName("string_value");
      within_field(path, [&] { set_scalar(value, field, text); });
    }
  }

  YamlPlaces& places_;
};

std::string read_text(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string text;
  for (std::array<char, 4096> block{}; file && text.size() <= largest_file_bytes;) {
    file.read(block.data(), block.size());
    text.append(block.data(), file.gcount());
  }
  if (!file.is_open() || file.bad()) {
    throw Error(Error::Kind::not_found, fmt::format("cannot read {}: {}", path.string(),
                                                    std::generic_category().message(errno)));
  }
  if (text.size() > largest_file_bytes) {
    throw invalid_argument(fmt::format("{}: the file is over the limit of 1 MiB", path.string()));
  }
  // yaml-cpp knows LF and CRLF, but would take a file with bare CRs for one long line.
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  return text;
}

// Text pasted from a web page has them, and the parser then stumbles somewhere else.
void refuse_no_break_space(const std::filesystem::path& path, std::string_view text) {
  const size_t found = text.find(":\xC2\xA0");
  if (found == std::string_view::npos) return;
  throw invalid_argument(fmt::format("{}:{}: a no-break space follows the ':'; type a plain one",
                                     path.string(),
                                     1 + std::ranges::count(text.substr(0, found), '\n')));
}

YAML::Node parse(const std::filesystem::path& path) {
  const std::string text = read_text(path);
  std::vector<YAML::Node> documents;
  try {
    documents = yaml_documents(text);
  } catch (const YamlTooLarge& error) {
    throw invalid_argument(fmt::format("{}:{}: {}", path.string(), error.mark.line + 1, error.msg));
  } catch (const YAML::Exception& error) {
    refuse_no_break_space(path, text);
    const bool has_tabs = text.find("\n\t") != std::string::npos;
    throw invalid_argument(fmt::format(
        "{}:{}: not valid YAML ({}); {}", path.string(), error.mark.line + 1,
        printable(error.msg, 200),
        has_tabs ? "indent with spaces, not tabs" : "check the indentation, brackets and quotes"));
  }
  YAML::Node only;
  for (const YAML::Node& document : documents) {
    if (document.IsNull()) continue;
    if (!only.IsNull()) {
      refuse_no_break_space(path, text);
      throw invalid_argument(fmt::format("{}:{}: a second document starts here; remove the '---'",
                                         path.string(), line_of(document)));
    }
    only.reset(document);
  }
  return only;
}

}  // namespace

Error YamlPlaces::locate(const Error& error) const {
  std::string known = error.field();
  while (!known.empty() && !lines_.contains(known)) {
    const size_t cut = known.find_last_of(".[");
    known.resize(cut == std::string::npos ? 0 : cut);
  }
  const std::string place = known.empty() ? file_ : fmt::format("{}:{}", file_, lines_.at(known));
  const std::string field = error.field().empty() ? "" : error.field() + ": ";
  // Both may quote the file, which can hold anything.
  return {error.kind(),
          fmt::format("{}: {}", place, printable(field + error.what(), longest_message)),
          error.field()};
}

YamlPlaces read_yaml_file(const std::filesystem::path& path, pb::Message& message) {
  const YAML::Node document = parse(path);
  YamlPlaces places(path.string());
  try {
    MessageReader(places).read_message(document, message, "");
  } catch (const Error& error) {
    throw places.locate(error);
  }
  return places;
}

YamlPlaces read_yaml_list(const std::filesystem::path& path, pb::Message& message) {
  const YAML::Node document = parse(path);
  YamlPlaces places(path.string());
  try {
    MessageReader(places).read_list(document, message);
  } catch (const Error& error) {
    throw places.locate(error);
  }
  return places;
}

void read_yaml_value(const std::vector<std::string>& keys, const std::string& text,
                     pb::Message& message) {
  YAML::Node node;
  try {
    const std::vector<YAML::Node> documents = yaml_documents(text);
    if (!documents.empty()) node = documents.front();
  } catch (const YamlTooLarge& error) {
    throw invalid_argument(error.msg);
  } catch (const YAML::Exception& error) {
    throw invalid_argument(fmt::format("not a YAML value ({}); check the brackets and quotes",
                                       printable(error.msg, 200)));
  }
  for (size_t i = keys.size(); i > 0; --i) {
    YAML::Node parent;
    parent[keys[i - 1]] = node;
    node.reset(parent);
  }
  YamlPlaces unused("");
  try {
    MessageReader(unused).read_message(node, message, "");
  } catch (const Error& error) {
    throw Error(error.kind(), printable(error.what(), 2000), error.field());
  }
}

}  // namespace vitals
