#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "clients/ctl/remote/watch.h"

// What the commands do, apart from how they are typed. Each throws Error.
namespace vitals::remote {

// The options that every command shares.
struct Session {
  Connection connection{};
  bool json = false;
};

struct AlertsOptions {
  std::string bed{};
  bool all = false;
  std::optional<unsigned> limit{};
  bool follow = false;
  std::optional<uint64_t> after{};
};

struct HistoryOptions {
  std::string bed{};
  std::string from = "1h";
  std::string to = "now";
  std::string step = "1m";
  std::string format = "csv";
  std::string patient{};
};

void status(const Session& session);
void watch(const Session& session, const WatchOptions& options);
void alerts(const Session& session, const AlertsOptions& options);
// `occurrence` is 0 if the user has not said which they saw.
void acknowledge(const Session& session, uint64_t id, uint32_t occurrence,
                 const std::string& actor);
void pause(const Session& session, uint64_t id, uint32_t occurrence, const std::string& actor,
           const std::string& duration);
void declare_empty(const Session& session, const std::string& bed, const std::string& actor);
void history(const Session& session, const HistoryOptions& options);

}  // namespace vitals::remote
