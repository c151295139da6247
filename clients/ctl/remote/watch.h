#pragma once

#include <optional>
#include <string>
#include <vector>

namespace vitals::remote {

struct Connection;

struct WatchOptions {
  std::vector<std::string> beds{};
  std::vector<std::string> sensors{};
  std::optional<unsigned> count{};  // of tables, or of JSON lines
};

// Each runs until it is interrupted or has reached the count, and throws Error.
void watch_table(const Connection& connection, const WatchOptions& options);
void watch_json(const Connection& connection, const WatchOptions& options);

}  // namespace vitals::remote
