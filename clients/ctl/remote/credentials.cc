#include "clients/ctl/remote/credentials.h"

#include <array>
#include <memory>

#include <arpa/inet.h>
#include <fmt/format.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include "clients/cpp/credential_files.h"
#include "clients/ctl/remote/new_file.h"
#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "vitals/v1/daemon_config.pb.h"

namespace vitals::remote {
namespace {

namespace fs = std::filesystem;

constexpr long day_s = 24L * 3600;
constexpr long authority_days = 3650;
constexpr long certificate_days = 825;
constexpr size_t longest_name = 63;
constexpr size_t longest_host = 253;
constexpr std::string_view letters_and_digits =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

template <class Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

struct Identity {
  Owned<EVP_PKEY> key;
  Owned<X509> certificate;
};

void require(bool succeeded) {
  if (!succeeded) throw Error(Error::Kind::unavailable, "OpenSSL could not make the credentials");
}

std::string random_hex() {
  std::array<unsigned char, 32> bytes{};
  require(RAND_bytes(bytes.data(), bytes.size()) == 1);
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string sha256_hex(const std::string& text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

bool is_word(const std::string& text, size_t longest) {
  return !text.empty() && text.size() <= longest &&
         letters_and_digits.find(text.front()) != std::string::npos &&
         text.find_first_not_of(fmt::format("{}-_.", letters_and_digits)) == std::string::npos;
}

std::string alternative_names(const std::vector<std::string>& hosts) {
  std::string names = "DNS:localhost,IP:127.0.0.1,IP:::1";
  for (const std::string& host : hosts) {
    in6_addr address{};
    const bool is_numeric = inet_pton(AF_INET, host.c_str(), &address) == 1 ||
                            inet_pton(AF_INET6, host.c_str(), &address) == 1;
    if (!is_numeric && !is_word(host, longest_host)) {
      throw invalid_argument(
          fmt::format("--host: '{}' is not a name or an address, without a port", printable(host)));
    }
    names += (is_numeric ? ",IP:" : ",DNS:") + host;
  }
  return names;
}

// With no signer it signs itself, as an authority.
Identity issue(const std::string& name, const Identity* signer,
               std::vector<std::pair<int, std::string>> extensions) {
  Identity made{{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free},
                {X509_new(), X509_free}};
  require(made.key && made.certificate);
  const Identity& issuer = signer != nullptr ? *signer : made;
  X509* certificate = made.certificate.get();
  const long days = signer != nullptr ? certificate_days : authority_days;
  const uint64_t serial = std::stoull(random_hex().substr(0, 15), nullptr, 16) + 1;
  require(X509_set_version(certificate, X509_VERSION_3) == 1 &&
          ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial) == 1 &&
          X509_gmtime_adj(X509_getm_notBefore(certificate), -day_s) != nullptr &&  // slow clocks
          X509_gmtime_adj(X509_getm_notAfter(certificate), days * day_s) != nullptr &&
          X509_NAME_add_entry_by_NID(
              X509_get_subject_name(certificate), NID_commonName, MBSTRING_UTF8,
              reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0) == 1 &&
          X509_set_issuer_name(certificate, X509_get_subject_name(issuer.certificate.get())) == 1 &&
          X509_set_pubkey(certificate, made.key.get()) == 1);

  extensions.emplace_back(NID_subject_key_identifier, "hash");
  if (signer != nullptr) {
    extensions.insert(extensions.end(), {{NID_basic_constraints, "critical,CA:FALSE"},
                                         {NID_key_usage, "critical,digitalSignature"},
                                         {NID_authority_key_identifier, "keyid"}});
  }
  X509V3_CTX context{};
  X509V3_set_ctx(&context, issuer.certificate.get(), certificate, nullptr, nullptr, 0);
  for (const auto& [id, value] : extensions) {
    const Owned<X509_EXTENSION> extension(X509V3_EXT_conf_nid(nullptr, &context, id, value.c_str()),
                                          X509_EXTENSION_free);
    require(extension && X509_add_ext(certificate, extension.get(), -1) == 1);
  }
  require(X509_sign(certificate, issuer.key.get(), EVP_sha256()) > 0);
  return made;
}

std::string drain(BIO& memory) {
  std::string text(BIO_ctrl_pending(&memory), '\0');
  BIO_read(&memory, text.data(), static_cast<int>(text.size()));
  return text;
}

void save(const Identity& identity, const std::string& stem) {
  NewFile key(stem + ".key");
  NewFile certificate(stem + ".crt", NewFile::Readers::anyone);
  const Owned<BIO> memory(BIO_new(BIO_s_mem()), BIO_free_all);
  require(PEM_write_bio_PrivateKey(memory.get(), identity.key.get(), nullptr, nullptr, 0, nullptr,
                                   nullptr) == 1);
  key.write(drain(*memory));
  require(PEM_write_bio_X509(memory.get(), identity.certificate.get()) == 1);
  certificate.write(drain(*memory));
  key.keep();
  certificate.keep();
}

Identity authority_in(const fs::path& folder) {
  const std::string stem = folder / "ca";
  if (!fs::exists(stem + ".crt")) {
    Identity made = issue("vitalsd authority " + random_hex().substr(0, 8), nullptr,
                          {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                           {NID_key_usage, "critical,keyCertSign,cRLSign"}});
    save(made, stem);
    return made;
  }
  const std::string text = read_pem(stem + ".key") + "\n" + read_pem(stem + ".crt");
  const Owned<BIO> memory(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())),
                          BIO_free_all);
  Identity read{{PEM_read_bio_PrivateKey(memory.get(), nullptr, nullptr, nullptr), EVP_PKEY_free},
                {nullptr, X509_free}};
  BIO_ctrl(memory.get(), BIO_CTRL_RESET, 0, nullptr);
  read.certificate.reset(PEM_read_bio_X509(memory.get(), nullptr, nullptr, nullptr));
  if (read.key && read.certificate &&
      X509_check_private_key(read.certificate.get(), read.key.get()) == 1) {
    return read;
  }
  throw Error(Error::Kind::bad_data, stem + ".key and .crt are not a PEM key and its certificate");
}

void save_server(const Identity& authority, const std::string& names, const fs::path& folder) {
  save(issue("server", &authority,
             {{NID_ext_key_usage, "serverAuth"}, {NID_subject_alt_name, names}}),
       folder / "server");
}

v1::DaemonConfig settings_for(const CredentialsRequest& request, const fs::path& folder,
                              const std::string& token, bool with_tls) {
  v1::DaemonConfig config;
  if (with_tls) {
    v1::TlsConfig& tls = *config.mutable_grpc()->mutable_tls();
    tls.set_certificate(folder / "server.crt");
    tls.set_key(folder / "server.key");
    tls.set_client_ca(folder / "ca.crt");
  }
  v1::Role role =
      request.role.empty() && request.name == "admin" ? v1::ROLE_ADMIN : v1::ROLE_VIEWER;
  if (request.role == "operator") role = v1::ROLE_OPERATOR;
  if (request.role == "admin") role = v1::ROLE_ADMIN;
  auto& by_token = *config.mutable_access()->add_tokens();
  by_token.set_name(request.name);
  by_token.set_role(role);
  by_token.set_sha256(sha256_hex(token));
  auto& by_certificate = *config.mutable_access()->add_certificates();
  by_certificate.set_name(request.name);
  by_certificate.set_role(role);
  return config;
}

}  // namespace

std::string make_credentials(const CredentialsRequest& request) {
  if (!is_word(request.name, longest_name) || request.name == "ca" || request.name == "server") {
    throw invalid_argument(
        "--name takes up to 63 letters, digits, '-', '_' and '.', and is not 'ca' or 'server'");
  }
  const std::string names = alternative_names(request.hosts);
  const fs::path folder = fs::absolute(request.folder).lexically_normal();
  const bool is_first = !exists(folder / "server.crt");
  if (!is_first && !request.hosts.empty()) {
    throw invalid_argument("--host is for a new server.crt; remove it and server.key first");
  }
  create_directories(folder);
  const std::string stem = folder / request.name;
  if (is_first && exists(folder / "ca.crt") && fs::exists(stem + ".token")) {
    save_server(authority_in(folder), names, folder);
    return "# server.crt and server.key are new, and all else is as it was. Restart the daemon.\n";
  }
  NewFile token_file(stem + ".token");
  const Identity authority = authority_in(folder);
  save(issue(request.name, &authority, {{NID_ext_key_usage, "clientAuth"}}), stem);
  if (is_first) save_server(authority, names, folder);
  const std::string token = "vitals_" + random_hex();
  token_file.write(token + '\n');
  token_file.keep();
  return fmt::format(
      "# For the daemon's file. The client needs ca.crt, and either {0}.token or {0}.crt and "
      "{0}.key.\n{1}",
      request.name, to_yaml(settings_for(request, folder, token, is_first)));
}

}  // namespace vitals::remote
