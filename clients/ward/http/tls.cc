#include "clients/ward/http/tls.h"

#include <filesystem>

#include <openssl/ssl.h>

#include "clients/cpp/credential_files.h"
#include "sensors/formats/schema/yaml_file.h"

namespace vitals::ward::http {
namespace {

namespace fs = std::filesystem;

std::string read_required(const std::string& path) {
  if (path.empty()) throw invalid_argument("give a PEM file; `vitalsctl credentials` makes one");
  return remote::read_pem(path);
}

}  // namespace

Tls::Tls(const std::string& certificate_file, const std::string& key_file)
    : context_(SSL_CTX_new(TLS_server_method()), SSL_CTX_free) {
  SSL_CTX* context = context_.get();
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return -1; });
  within_field("certificate", [&] {
    read_required(certificate_file);
    if (SSL_CTX_use_certificate_chain_file(context, certificate_file.c_str()) != 1) {
      throw invalid_argument("the file holds no PEM certificate");
    }
  });
  within_field("key", [&] {
    secret_ = read_required(key_file);
    if ((fs::status(key_file).permissions() & (fs::perms::group_all | fs::perms::others_all)) !=
        fs::perms::none) {
      throw invalid_argument("others have access to it; run chmod 600 " + key_file);
    }
    if (SSL_CTX_use_PrivateKey_file(context, key_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1) {
      throw invalid_argument("it is not the certificate's key, in PEM and without a passphrase");
    }
  });
}

SSL_CTX* Tls::share_context() const {
  SSL_CTX_up_ref(context_.get());
  return context_.get();
}

}  // namespace vitals::ward::http
