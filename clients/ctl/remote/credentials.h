#pragma once

#include <string>
#include <vector>

namespace vitals::remote {

struct CredentialsRequest {
  std::string folder{};
  std::vector<std::string> hosts{};  // the loopback names are always added
  std::string name = "admin";
  std::string role{};
};

// Makes those of the authority and the daemon's certificate that the folder lacks, and a token and
// a certificate for one client. That client may exist only if the daemon's certificate is being
// renewed. It overwrites nothing. Returns what to put in the daemon's file, which holds no secret.
// Throws Error.
std::string make_credentials(const CredentialsRequest& request);

}  // namespace vitals::remote
