#include "tests/e2e/ward.h"

#include <thread>

#include <fmt/core.h>

namespace vitals::test {

using namespace std::chrono_literals;

Outcome run(const std::filesystem::path& program, std::vector<std::string> arguments) {
  Program running(program, std::move(arguments));
  return {running.wait(), running.output(), running.errors()};
}

std::string curl(std::vector<std::string> arguments) {
  arguments.insert(arguments.end(), {"--silent", "--noproxy", "*", "--max-time", "30"});
  return run("/usr/bin/curl", std::move(arguments)).output;
}

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + 2min;
  for (; !condition(); std::this_thread::sleep_for(100ms)) {
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

std::string logged_address(const Program& program, const std::string& words) {
  const std::string host = "127.0.0.1:";
  std::string log;
  const auto has_the_line = [&] {
    log = program.errors();
    return log.find('\n', log.find(words + host)) != std::string::npos;
  };
  if (!eventually(has_the_line)) throw std::runtime_error("no address in the log:\n" + log);
  const size_t port = log.find(words + host) + words.size() + host.size();
  return host + std::to_string(std::stoi(log.substr(port)));
}

std::string as_csv(const v1::SensorVitals& live) {
  const auto rate = [](const v1::Vital& vital) {
    return vital.has_value() ? fmt::format("{:.1f}", vital.value()) : "";
  };
  const auto flag = [](bool known, bool value) { return known ? (value ? "1" : "0") : ""; };
  const v1::Occupancy occupancy = live.presence().occupancy();
  return fmt::format("\n{},{},{},{},{},", live.sensor_time().seconds(), rate(live.heart_rate_bpm()),
                     rate(live.respiration_rate_bpm()),
                     flag(occupancy != v1::OCCUPANCY_UNKNOWN, occupancy == v1::OCCUPANCY_OCCUPIED),
                     flag(live.breathing().has_apnea(), live.breathing().apnea()));
}

void Ward::TearDown() {
  if (HasFailure() && daemon) fmt::print("The daemon's log:\n{}", daemon->errors());
}

void Ward::start_daemon(const std::string& settings, bool same_port) {
  const auto config = folder.write(
      "ward.yaml",
      fmt::format(
          "grpc: {{listen: '{}'}}\nmetrics: {{listen: '127.0.0.1:0'}}\nstate_dir: state\n{}",
          same_port ? client->address() : "127.0.0.1:0", settings));
  daemon.emplace(program_path("vitalsd"), std::vector<std::string>{"--config", config});
  client.emplace(logged_address(*daemon, "gRPC on "));
  metrics_address = logged_address(*daemon, "metrics on http://");
}

void Ward::start_radar(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"x4m03", "--link", folder.path() / "port"});
  radar.emplace(program_path("vitals-sim"), std::move(arguments));
  ASSERT_TRUE(radar->prints("X4M03 on")) << radar->errors();
}

Outcome Ward::ctl(std::vector<std::string> arguments) const {
  arguments.insert(arguments.end(), {"--server", client->address()});
  return run(program_path("vitalsctl"), std::move(arguments));
}

std::string Ward::metrics() const { return curl({"http://" + metrics_address + "/metrics"}); }

v1::Alert Ward::alert(v1::AlertType type) const {
  v1::Alert found;
  client->list(v1::ListAlertsRequest(), [&](const v1::Alert& open) {
    if (open.type() == type) found = open;
    return true;
  });
  return found;
}

bool Ward::raises(v1::AlertType type) const {
  return eventually([&] { return alert(type).state() == v1::ALERT_STATE_ACTIVE; });
}

}  // namespace vitals::test
