#include "sensors/formats/schema/yaml_file.h"

#include <gmock/gmock.h>

#include "sensors/formats/schema/graph_schema.h"
#include "tests/sensors/expect_error.h"
#include "tests/support/paths.h"
#include "vitals/v1/daemon_config.pb.h"

namespace vitals::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

v1::DaemonConfig read(const std::string& text) {
  const TempDir folder;
  v1::DaemonConfig config;
  read_yaml_file(folder.write("ward.yaml", text), config);
  return config;
}

TEST(YamlFile, ReadsEnumsListsAndMergedAnchors) {
  const v1::DaemonConfig config = read(
      "log_level: warning\nsensors:\n  - &first {id: a, bed: b, x4m03: {fps: 19, band: high}}\n"
      "  - {<<: *first, id: c}\n");
  EXPECT_EQ(config.log_level(), v1::LOG_LEVEL_WARNING);
  ASSERT_EQ(config.sensors_size(), 2);
  EXPECT_EQ(config.sensors(1).id(), "c");
  EXPECT_EQ(config.sensors(1).x4m03().fps(), 19);
  EXPECT_EQ(config.sensors(1).x4m03().band(), v1::X4m03Source::BAND_HIGH);
}

TEST(YamlFile, ReadsFilesAsWindowsSavesThem) {
  const std::string text = "beds:\r\n  - id: a\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : text) utf16 += {letter, '\0'};
  EXPECT_EQ(read("\xEF\xBB\xBF" + text).beds().at(0).id(), "a");
  EXPECT_EQ(read(utf16).beds().at(0).id(), "a");
}

TEST(YamlFile, NamesTheLineAndTheFix) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"sensers: []", "'sensors'"},
      {"log_level: warnign", "'warning'"},
      {"\x1B[2Jkey: 1", "'?[2Jkey'"},
      {"log_level: \"\\\x1B\"", "escape character: ?"},
      {"grpc: listen:\u00a0x", "no-break space"},
      {"state_dir: b", "twice"},
      {"history: {retention_days: 30d}", "whole number"},
      {"history: {retention_days: -1}", "whole number"},
      {"sensors: [{zone: {near_m: '0,5'}}]", "with a point"},
      {"sensors: [{scene: {}, replay: {}}]", "exclude each other"},
      {"sensors: {id: a}", "expected a list"},
      {"grpc: {allow_insecure_remote: maybe}", "neither true nor false"},
      {"beds: [{display_name: Zo\xEB}]", "UTF-8"}};
  for (const auto& mistake : cases) {
    EXPECT_THAT(error_of([&] { read("state_dir: a\n" + mistake.first); }).what(),
                AllOf(HasSubstr("ward.yaml:2: "), HasSubstr(mistake.second)));
  }
}

TEST(YamlFile, RefusesAStrayCommaRatherThanReadForEver) {
  for (const std::string text : {"#\n,", "#\n, state_dir: a", "{state_dir: a}\n,\n"}) {
    EXPECT_THAT(error_of([&] { read(text); }).what(), HasSubstr("ward.yaml:2: not valid YAML"));
  }
}

TEST(YamlFile, RefusesAFileOverItsLimit) {
  EXPECT_THAT(error_of([] { read(std::string(2 << 20, '#')); }).what(), HasSubstr("1 MiB"));
}

TEST(YamlFile, RefusesWhatAliasesAndBracketsMakeTooLarge) {
  const auto repeated = [](const std::string& part, int times) {
    std::string text;
    for (int i = 0; i < times; ++i) text += part;
    return text;
  };
  const auto urls = [&](int aliases) {
    return "allow: {urls: [&a " + std::string(1 << 16, 'x') + repeated(", *a", aliases) + "]}";
  };
  EXPECT_EQ(read(urls(200)).allow().urls_size(), 201);
  const std::vector<std::pair<std::string, std::string>> cases{
      {urls(300), "16 MiB"},
      {"sensors: [&a {exclusions: [&b {}" + repeated(", *b", 500) + "]}" + repeated(", *a", 500) +
           "]",
       "200000 keys and values"},
      {"allow: " + std::string(1'000'000, '['), "200000 keys and values"},
      {"sensors: &a [*a]", "that it is in"}};
  for (const auto& large : cases) {
    EXPECT_THAT(error_of([&] { read("#\n" + large.first); }).what(),
                AllOf(HasSubstr("ward.yaml:2: "), HasSubstr(large.second)));
    v1::DaemonConfig config;
    EXPECT_THAT(error_of([&] { read_yaml_value({}, large.first, config); }).what(),
                HasSubstr(large.second));
  }
}

TEST(GraphSchema, CarriesAGraphThereAndBack) {
  const v1::Graph message = to_message(graph_of({}, SensorKind::uwb));
  EXPECT_GT(message.stages_size(), 1);
  EXPECT_EQ(to_message(to_spec(message)).DebugString(), message.DebugString());
}

}  // namespace
}  // namespace vitals::test
