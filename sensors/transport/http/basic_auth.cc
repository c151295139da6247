#include "sensors/transport/http/basic_auth.h"

#include <openssl/evp.h>
#include <strings.h>

namespace vitals::http {

std::string basic_password(const Request& request) {
  const std::string scheme = "Basic ";
  const std::string header = request.headers.get("authorization");
  if (strncasecmp(header.c_str(), scheme.c_str(), scheme.size()) != 0) return {};
  const std::string coded = header.substr(scheme.size());
  std::string login(coded.size() + 1, '\0');
  if (EVP_DecodeBlock(reinterpret_cast<unsigned char*>(login.data()),
                      reinterpret_cast<const unsigned char*>(coded.data()),
                      static_cast<int>(coded.size())) < 0) {
    return {};
  }
  login.resize(login.find('\0'));  // padding decodes to zeros
  return login.substr(login.find(':') + 1);
}

}  // namespace vitals::http
