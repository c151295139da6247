#include "server/supervision/running_sensor.h"

#include <boost/asio/io_context.hpp>
#include <gmock/gmock.h>

#include "pipeline/graph/builtin_graphs.h"
#include "tests/support/program.h"

namespace vitals::test {
namespace {

TEST(RunningSensor, TriesAgainToMakeASourceThatCouldNotBeMade) {
  const TempDir folder;
  v1::SensorConfig config;
  config.mutable_replay()->set_path(folder.path() / "belt.vrec");
  boost::asio::io_context context;
  ASSERT_THROW(make_source(config, context.get_executor()), Error);

  int failures = 0;
  bool is_connected = false;
  const auto note = [&](const SensorEvent& event) {
    failures += std::holds_alternative<SensorEvent::Failed>(event.what) ? 1 : 0;
    is_connected |= std::holds_alternative<SensorEvent::Connected>(event.what);
  };
  const auto sensor = std::make_shared<RunningSensor>(
      context.get_executor(),
      SensorRunner("belt", builtin_graph("chest"), {SensorKind::chest}, note), Span());
  sensor->start(config);
  while (failures < 2) ASSERT_EQ(context.run_one(), 1) << "nothing is left to try again";
  folder.write("belt.vrec", read_file(source_path("tests/releases/0.1.0/belt.vrec")));
  while (!is_connected) ASSERT_EQ(context.run_one(), 1);

  bool is_idle = false;
  sensor->halt([&] { is_idle = true; });
  context.run();
  EXPECT_TRUE(is_idle);
}

}  // namespace
}  // namespace vitals::test
