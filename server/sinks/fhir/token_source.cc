#include "server/sinks/fhir/token_source.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>

#include "pipeline/core/time.h"
#include "server/core/ids.h"
#include "server/core/sleep.h"
#include "server/sinks/fhir/bundle.h"
#include "server/sinks/peer.h"

namespace vitals::fhir {

namespace {

WebAddress issuer_in(const v1::FhirConfig& config) {
  return WebAddress::parse(config.oauth().token_url(), config.allow_insecure_remote(),
                           "oauth.token_url");
}

}  // namespace

Grant grant_in(const WebReply& reply) {
  constexpr double usual_life_s = 300;
  constexpr double longest_life_s = 86400;
  nlohmann::json grant = parse_reply(reply);
  const bool has_token = grant.is_object() && grant["access_token"].is_string();
  const std::string token = has_token ? grant["access_token"].get<std::string>() : "";
  if (token.empty() || !std::ranges::all_of(token, absl::ascii_isgraph)) {
    throw Error(Error::Kind::unavailable, "the reply has no access_token; check 'oauth.token_url'");
  }
  const double life_s =
      grant["expires_in"].is_number() ? grant["expires_in"].get<double>() : usual_life_s;
  return {token, from_seconds(std::clamp(life_s, 0.0, longest_life_s))};
}

void TokenSource::check(const v1::FhirConfig& config) {
  if (!config.has_oauth()) return;
  issuer_in(config);
  check_name(config.oauth().client_id(), "oauth.client_id");
  if (config.oauth().client_secret_file().empty()) {
    throw invalid_argument("give the file that holds the secret", "oauth.client_secret_file");
  }
}

TokenSource::TokenSource(v1::FhirConfig config, Span timeout) : config_(std::move(config)) {
  if (config_.has_oauth()) issuer_.emplace(issuer_in(config_), config_.tls(), timeout);
}

std::string TokenSource::token(const std::stop_token& stop) {
  if (!config_.token_file().empty()) return read_secret(config_.token_file(), "token");
  if (issuer_ && (token_.empty() || std::chrono::steady_clock::now() >= renew_at_)) {
    fetch(*issuer_, stop);
  }
  return token_;
}

void TokenSource::fetch(WebClient& issuer, const std::stop_token& stop) {
  constexpr double used_share_of_life = 0.8;
  const v1::FhirConfig::Oauth& oauth = config_.oauth();
  const std::string login = url_encoded(oauth.client_id()) + ":" +
                            url_encoded(read_secret(oauth.client_secret_file(), "secret"));
  sleep_unless_stopped(rest_until_ - std::chrono::steady_clock::now(), stop);
  const WebReply reply =
      issuer.post({"Authorization: Basic " + absl::Base64Escape(login), "Accept: application/json"},
                  "grant_type=client_credentials" +
                      (oauth.scope().empty() ? "" : "&scope=" + url_encoded(oauth.scope())),
                  stop);
  const SteadyTime now = std::chrono::steady_clock::now();
  rest_until_ = now + reply.retry_after;
  if (!reply.is_success()) {
    throw Error(Error::Kind::unavailable, "no token is issued: " + issuer.explain(reply));
  }
  const Grant grant = grant_in(reply);
  token_ = grant.token;
  renew_at_ = now + from_seconds(used_share_of_life * to_seconds(grant.life));
}

}  // namespace vitals::fhir
