#include "tests/fuzz/yaml_checks.h"

#include <set>

#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/yaml_file.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "server/config/settings.h"

namespace vitals::fuzz {
namespace {

namespace pb = google::protobuf;

void add_words(const pb::Descriptor& type, std::set<std::string>& words) {
  if (!type.full_name().starts_with("vitals.")) return;
  for (int i = 0; i < type.field_count(); ++i) {
    const pb::FieldDescriptor& field = *type.field(i);
    words.insert(field.name() + ": ");
    if (field.message_type() != nullptr) add_words(*field.message_type(), words);
    for (int number = 1; field.enum_type() != nullptr && number < field.enum_type()->value_count();
         ++number) {
      words.insert(enum_word(*field.enum_type(), number));
    }
  }
}

}  // namespace

Texts yaml_words(const pb::Descriptor& type) {
  std::set<std::string> words{"&a ",  "*a",      "<<: ",   "{}",    "[]",      "- ",
                              "? ",   "\n---\n", "!!str ", "|\n",   "null",    "true",
                              "\"\"", "''",      ", ",     "\\x1B", "\\uD800", "\xFF\xFE"};
  add_words(type, words);
  return with_awkward_numbers({words.begin(), words.end()});
}

void require_round_trip(const pb::Message& message) {
  const std::string text = to_yaml(message);
  const std::unique_ptr<pb::Message> again(message.New());
  try {
    read_yaml_file(scratch_file("again.yaml", bytes_of(text)), *again);
  } catch (const Error& error) {
    require(false, std::string("what is written can be read: ") + error.what());
  }
  require(same(message, *again), "this reads as what was written:\n" + text);
}

}  // namespace vitals::fuzz
