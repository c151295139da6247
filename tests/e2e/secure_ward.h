#pragma once

#include <optional>

#include "clients/ctl/remote/configure.h"
#include "pipeline/core/error.h"
#include "tests/e2e/ward.h"

namespace vitals::test {

// A daemon behind TLS, with a token and a certificate for each role. `client` is the admin.
class SecureWard : public Ward {
 protected:
  static constexpr auto two_scenes =
      "sensors:\n"
      "  - {id: a, bed: bed-a, scene: {speed: 10}}\n"
      "  - {id: b, bed: bed-b, scene: {speed: 10}}\n";

  void SetUp() override;

  // These write the file. `metrics_keys` go inside `metrics`.
  void write_config(const std::string& settings, const std::string& metrics_keys = "");
  void start(const std::string& settings, const std::string& metrics_keys = "");
  // Returns whether the daemon took it.
  bool reload(const std::string& settings);

  std::string tls_file(const std::string& name) const { return folder.path() / "tls" / name; }
  remote::Connection with_token(const std::string& name) const;
  remote::Connection with_certificate(const std::string& name) const;
  Outcome admin(std::vector<std::string> arguments) const;

  static v1::UpdateSensorRequest update(const std::string& id,
                                        const std::vector<std::string>& assignments);
  v1::Sensor set(const std::string& id, const std::vector<std::string>& assignments) const {
    return client->call<v1::Sensor>(update(id, assignments));
  }
  [[nodiscard]] bool comes_online(const std::string& id) const;

  std::string access;  // the value of that key
  std::string address;
};

// Empty if the action succeeds.
std::optional<Error::Kind> failure_of(const std::function<void()>& action);

}  // namespace vitals::test
