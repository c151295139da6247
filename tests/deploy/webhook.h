#pragma once

#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace vitals::test {

// Keeps the bodies that are posted to it, on a free loopback port.
class Webhook {
 public:
  Webhook();
  Webhook(const Webhook&) = delete;
  Webhook& operator=(const Webhook&) = delete;
  ~Webhook();

  const std::string& address() const { return address_; }
  // The first body that holds every one of the parts, or else nothing.
  std::string find(const std::vector<std::string>& parts) const;

 private:
  void serve(int connection);

  int listener_;
  std::string address_;
  mutable std::mutex mutex_;
  std::vector<std::string> bodies_;
  std::thread thread_;
};

}  // namespace vitals::test
