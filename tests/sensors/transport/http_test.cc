#include <array>
#include <list>

#include <arpa/inet.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include "pipeline/core/error.h"
#include "sensors/transport/http/basic_auth.h"
#include "sensors/transport/http/gzip.h"
#include "sensors/transport/http/threaded_server.h"
#include "sensors/transport/io/descriptor.h"
#include "tests/support/program.h"

namespace vitals::http {
namespace {

using namespace std::chrono_literals;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

Response echo(const Request& request) {
  if (request.path == "/throw") throw std::runtime_error("a detail");
  return {200, "text/plain",
          fmt::format("{} {} {} {}\n", request.method, request.path, request.query.get("q"),
                      basic_password(request))};
}

class TcpClient {
 public:
  void connect_to(const Address& address) const {
    const sockaddr_in to{AF_INET, htons(address.port), {htonl(INADDR_LOOPBACK)}};
    ASSERT_EQ(connect(socket_.get(), reinterpret_cast<const sockaddr*>(&to), sizeof to), 0);
  }

  void write(std::string_view text) const {
    ASSERT_EQ(send(socket_.get(), text.data(), text.size(), MSG_NOSIGNAL), std::ssize(text));
  }

  // Empty if it was closed, and nothing if it stays silent. The default is less than the server
  // gives a slow connection.
  std::optional<std::string> read(std::chrono::milliseconds limit = 10s) const {
    pollfd readable{socket_.get(), POLLIN};
    if (poll(&readable, 1, static_cast<int>(limit.count())) != 1) return std::nullopt;
    std::array<char, 4096> text{};
    const ssize_t size = recv(socket_.get(), text.data(), text.size(), 0);
    return std::string(text.data(), std::max<ssize_t>(size, 0));
  }

  std::string ask(std::string_view target, std::string_view headers = "") const {
    write(fmt::format("GET {} HTTP/1.1\r\n{}\r\n", target, headers));
    return read().value_or("no answer");
  }

 private:
  Descriptor socket_{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
};

class HttpServer : public testing::Test {
 protected:
  HttpServer() { client.connect_to(server->address()); }

  std::optional<ThreadedServer> server{std::in_place, Address::parse("127.0.0.1:0"), std::nullopt,
                                       "http", echo};
  TcpClient client;
};

TEST(HttpGzip, IsUsedOnlyWhereItIsAccepted) {
  const auto encoding_for = [](const std::string& accepted) {
    return gzipped_if_accepted({.body = "text"}, {.headers = {{"accept-encoding", accepted}}})
        .headers.get("Content-Encoding");
  };
  for (const char* accepted : {"gzip", "deflate, GZIP", "br;q=1.0, gzip; q=0.5"}) {
    EXPECT_EQ(encoding_for(accepted), "gzip") << accepted;
  }
  for (const char* accepted : {"", "identity", "gzip;q=0", "x-gzip2", ";;,="}) {
    EXPECT_EQ(encoding_for(accepted), "") << accepted;
  }
}

TEST_F(HttpServer, AnswersRequestAfterRequestOnOneConnection) {
  EXPECT_THAT(client.ask("/one?q=a+b"), EndsWith("\r\n\r\nGET /one a b \n"));
  // The login is "me:p:w".
  EXPECT_THAT(client.ask("/two", "Authorization: basic bWU6cDp3\r\n"), EndsWith("GET /two  p:w\n"));
}

TEST_F(HttpServer, OutlivesAHandlerThatThrows) {
  EXPECT_THAT(client.ask("/throw"),
              AllOf(StartsWith("HTTP/1.1 500"), testing::Not(HasSubstr("a detail"))));
  EXPECT_THAT(client.ask("/"), StartsWith("HTTP/1.1 200"));
}

TEST_F(HttpServer, ClosesItsOldestConnectionToServeANewOne) {
  std::list<TcpClient> slow(250);
  for (const TcpClient& other : slow) {
    other.connect_to(server->address());
    other.write("GET / HT");
  }
  const TcpClient newest;
  newest.connect_to(server->address());
  EXPECT_THAT(newest.ask("/"), StartsWith("HTTP/1.1 200"));
  EXPECT_EQ(client.read(), "");
}

TEST_F(HttpServer, AcceptsAgainAfterRunningOutOfDescriptors) {
  ASSERT_THAT(client.ask("/"), StartsWith("HTTP/1.1 200"));
  const TcpClient late;
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_NOFILE, &usual), 0);
  const rlimit none{1, usual.rlim_max};  // poll() needs a limit of 1
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &none), 0);
  late.connect_to(server->address());
  late.write("GET / HTTP/1.1\r\n\r\n");
  EXPECT_EQ(late.read(600ms), std::nullopt);
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &usual), 0);
  EXPECT_THAT(late.read(), testing::Optional(StartsWith("HTTP/1.1 200")));
}

TEST_F(HttpServer, HoldsItsPortAndConnectionsUntilItIsDestroyed) {
  const Address address = server->address();
  ASSERT_THAT(client.ask("/"), StartsWith("HTTP/1.1 200"));
  EXPECT_THAT([&] { ThreadedServer(address, std::nullopt, "http", echo); },
              ThrowsMessage<Error>(HasSubstr("cannot listen on " + address.to_string())));
  server.reset();
  EXPECT_EQ(client.read(), "");
  EXPECT_NO_THROW(ThreadedServer(address, std::nullopt, "http", echo));
}

TEST(HttpBasicPassword, IsEmptyUnlessItIsWellFormed) {
  const auto password_in = [](const std::string& header) {
    return basic_password({.headers = {{"authorization", header}}});
  };
  EXPECT_EQ(password_in("Basic OnB3ZA=="), "pwd");
  for (const char* header : {"", "Basic", "Basic ", "Basic O", "Basic !!!!", "Bearer OnB3ZA=="}) {
    EXPECT_EQ(password_in(header), "") << header;
  }
}

struct SelfSigned {
  SelfSigned() {
    test::Program openssl(
        "/usr/bin/openssl",
        {"req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test", "-addext",
         "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate});
    EXPECT_EQ(openssl.wait(), 0) << openssl.errors();
  }

  test::TempDir folder;
  std::string certificate = folder.path() / "certificate.pem";
  std::string key = folder.path() / "key.pem";
};

TEST(HttpTls, ServesWithItsCertificate) {
  const SelfSigned own;
  const ThreadedServer server(Address::parse("127.0.0.1:0"),
                              Tls(test::read_file(own.certificate), test::read_file(own.key)),
                              "http", echo);
  test::Program curl("/usr/bin/curl", {"--noproxy", "*", "--cacert", own.certificate, "-u", "me:pw",
                                       "https://" + server.address().to_string() + "/page"});
  EXPECT_EQ(curl.wait(), 0) << curl.errors();
  EXPECT_EQ(curl.output(), "GET /page  pw\n");
}

TEST(HttpTls, RefusesWhatIsNotACertificateAndItsKey) {
  const SelfSigned own;
  const SelfSigned other;
  EXPECT_THAT([&] { Tls(test::read_file(own.certificate), test::read_file(other.key)); },
              ThrowsMessage<Error>(HasSubstr("not the certificate's key")));
  EXPECT_THAT([&] { Tls(test::read_file(own.key), test::read_file(own.key)); },
              ThrowsMessage<Error>(HasSubstr("no PEM certificate")));
}

}  // namespace
}  // namespace vitals::http
