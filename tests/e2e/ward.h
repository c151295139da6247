#pragma once

#include <functional>

#include <gmock/gmock.h>

#include "clients/cpp/client.h"
#include "tests/support/program.h"

namespace vitals::test {

struct Outcome {
  int status = 0;
  std::string output{};
  std::string errors{};
};

Outcome run(const std::filesystem::path& program, std::vector<std::string> arguments);
// What curl prints, through no proxy.
std::string curl(std::vector<std::string> arguments);

// Whether the condition comes true within two minutes.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

// The loopback address that a program logs after `words`. Throws if it never does.
std::string logged_address(const Program& program, const std::string& words);

// The first columns of a row from `analyze`.
std::string as_csv(const v1::SensorVitals& live);

// The real programs, in a folder and on ports of their own.
class Ward : public testing::Test {
 protected:
  static constexpr auto one_radar = "sensors: [{id: radar, bed: bed, x4m03: {device: port}}]\n";

  void TearDown() override;

  // A daemon that is running is killed first. It keeps its gRPC port if `same_port` is set.
  void start_daemon(const std::string& settings = one_radar, bool same_port = false);
  void start_radar(std::vector<std::string> arguments);

  Outcome ctl(std::vector<std::string> arguments) const;
  std::string metrics() const;
  v1::BedVitals bed(const std::string& id = "bed") const { return client->bed(id).vitals(); }
  // The open alert of this type, or else an empty one.
  v1::Alert alert(v1::AlertType type) const;
  [[nodiscard]] bool raises(v1::AlertType type) const;

  TempDir folder;
  std::optional<Program> radar;
  std::optional<Program> daemon;
  std::optional<remote::Client> client;
  std::string metrics_address;
};

}  // namespace vitals::test
