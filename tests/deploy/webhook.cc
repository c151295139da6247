#include "tests/deploy/webhook.h"

#include <algorithm>
#include <array>
#include <system_error>

#include <netinet/in.h>
#include <unistd.h>

namespace vitals::test {

Webhook::Webhook() : listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&place);
  socklen_t size = sizeof place;
  if (bind(listener_, generic, size) != 0 || listen(listener_, SOMAXCONN) != 0 ||
      getsockname(listener_, generic, &size) != 0) {
    throw std::system_error(errno, std::generic_category());
  }
  address_ = "127.0.0.1:" + std::to_string(ntohs(place.sin_port));
  thread_ = std::thread([this] {
    for (int peer = 0; (peer = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
      serve(peer);
      close(peer);
    }
  });
}

Webhook::~Webhook() {
  shutdown(listener_, SHUT_RDWR);
  thread_.join();
  close(listener_);
}

std::string Webhook::find(const std::vector<std::string>& parts) const {
  const std::scoped_lock lock(mutex_);
  for (const std::string& body : bodies_) {
    const auto holds = [&](const std::string& part) {
      return body.find(part) != std::string::npos;
    };
    if (std::ranges::all_of(parts, holds)) return body;
  }
  return {};
}

// Alertmanager ends its one line of JSON with a newline.
void Webhook::serve(int connection) {
  std::string request;
  for (std::array<char, 4096> buffer{}; !request.ends_with("}\n");) {
    const ssize_t count = read(connection, buffer.data(), buffer.size());
    if (count <= 0) return;
    request.append(buffer.data(), count);
  }
  const std::string_view reply = "HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n";
  send(connection, reply.data(), reply.size(), MSG_NOSIGNAL);
  const std::scoped_lock lock(mutex_);
  bodies_.push_back(request.substr(request.find("\r\n\r\n")));
}

}  // namespace vitals::test
