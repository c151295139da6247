#include "tests/e2e/secure_ward.h"

#include <csignal>

#include <fmt/core.h>

#include "clients/ctl/remote/credentials.h"

namespace vitals::test {

void SecureWard::SetUp() {
  std::string tokens;
  std::string certificates;
  for (const std::string role : {"admin", "operator", "viewer"}) {
    const std::string printed = remote::make_credentials({tls_file(""), {}, role, role});
    const std::string digest = printed.substr(printed.find("sha256: ") + 8, 64);
    tokens += fmt::format("{{name: {0}, role: {0}, sha256: '{1}'}},", role, digest);
    certificates += fmt::format("{{name: {0}, role: {0}}},", role);
  }
  access = fmt::format("{{tokens: [{}], certificates: [{}]}}", tokens, certificates);
}

void SecureWard::write_config(const std::string& settings, const std::string& metrics_keys) {
  folder.write("ward.yaml",
               fmt::format("grpc:\n  listen: '127.0.0.1:0'\n"
                           "  tls: {{certificate: tls/server.crt, key: tls/server.key, "
                           "client_ca: tls/ca.crt}}\n"
                           "metrics: {{listen: '127.0.0.1:0', {}}}\n"
                           "state_dir: state\naccess: {}\n{}",
                           metrics_keys, access, settings));
}

void SecureWard::start(const std::string& settings, const std::string& metrics_keys) {
  write_config(settings, metrics_keys);
  daemon.emplace(program_path("vitalsd"),
                 std::vector<std::string>{"--config", folder.path() / "ward.yaml"});
  address = logged_address(*daemon, "gRPC on ");
  metrics_address = logged_address(*daemon, "://");
  client.emplace(with_token("admin"));
}

bool SecureWard::reload(const std::string& settings) {
  write_config(settings);
  const size_t seen = daemon->errors().size();
  const auto logs = [&](const char* words) {
    return daemon->errors().find(words, seen) != std::string::npos;
  };
  daemon->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return logs("reloaded") || logs("changed nothing"); }));
  return logs("reloaded");
}

remote::Connection SecureWard::with_token(const std::string& name) const {
  return {address, tls_file("ca.crt"), tls_file(name + ".token")};
}

remote::Connection SecureWard::with_certificate(const std::string& name) const {
  return {address, tls_file("ca.crt"), "", tls_file(name + ".crt"), tls_file(name + ".key")};
}

Outcome SecureWard::admin(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(),
                   {"--ca", tls_file("ca.crt"), "--token-file", tls_file("admin.token")});
  return ctl(std::move(arguments));
}

v1::UpdateSensorRequest SecureWard::update(const std::string& id,
                                           const std::vector<std::string>& assignments) {
  v1::UpdateSensorRequest request;
  request.mutable_sensor()->set_id(id);
  for (const std::string& assignment : assignments) {
    remote::assign(assignment, *request.mutable_sensor()->mutable_config(),
                   *request.mutable_update_mask());
  }
  return request;
}

bool SecureWard::comes_online(const std::string& id) const {
  return eventually([&] { return client->sensor(id).state() == v1::SENSOR_STATE_ONLINE; });
}

std::optional<Error::Kind> failure_of(const std::function<void()>& action) {
  try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error.kind();
  }
}

}  // namespace vitals::test
