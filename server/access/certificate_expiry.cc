#include "server/access/certificate_expiry.h"

#include <algorithm>
#include <vector>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "sensors/formats/schema/yaml_file.h"
#include "sensors/transport/io/files.h"
#include "server/access/tls_files.h"

namespace vitals {
namespace {

constexpr std::chrono::days expiry_notice{30};
constexpr std::chrono::days urgent_expiry_notice{7};

}  // namespace

CertificateExpiries read_certificate_expiries(const v1::DaemonConfig& config) {
  // A chain ends with its first link to expire. A list of authorities often keeps an old one beside
  // its successor, and so lasts as long as its last.
  enum class Holds { chain, authorities };
  CertificateExpiries expiries;
  const auto add = [&](const std::string& setting, const std::string& path, Holds holds) {
    if (path.empty()) return;
    const std::vector<WallTime> times =
        within_field(setting, [&] { return expiry_times_in(read_whole_file(path)); });
    expiries[setting] = holds == Holds::chain ? std::ranges::min(times) : std::ranges::max(times);
  };
  add("grpc.tls.certificate", config.grpc().tls().certificate(), Holds::chain);
  add("grpc.tls.client_ca", config.grpc().tls().client_ca(), Holds::authorities);
  add("mqtt.tls.certificate", config.mqtt().tls().certificate(), Holds::chain);
  add("mqtt.tls.ca", config.mqtt().tls().ca(), Holds::authorities);
  return expiries;
}

Finding judge_expiries(const CertificateExpiries& expiries, WallTime now) {
  std::vector<std::string> notes;
  AlertPriority priority = AlertPriority::low;
  for (const auto& [setting, expiry] : expiries) {
    if (expiry - now > expiry_notice) continue;
    if (expiry - now <= urgent_expiry_notice) priority = AlertPriority::medium;
    notes.push_back(fmt::format("{} {} on {:%Y-%m-%d at %H:%M} UTC", setting,
                                expiry > now ? "expires" : "expired",
                                fmt::gmtime(std::chrono::system_clock::to_time_t(expiry))));
  }
  if (notes.empty()) return Finding::absent();
  return Finding::holds(fmt::format("{}; renew {}, and restart vitalsd", fmt::join(notes, ", and "),
                                    notes.size() == 1 ? "it" : "them"),
                        priority);
}

}  // namespace vitals
