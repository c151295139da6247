#pragma once

#include <functional>
#include <memory>
#include <string>

#include "vitals/v1/vitals_service.pb.h"

namespace vitals::test {

// Each follows every bed on a connection of its own. They share one thread, so that they take
// little of the processor that the daemon is measured on.
class Subscribers {
 public:
  using Reader = std::function<void(const v1::StreamVitalsResponse&)>;

  Subscribers(const std::string& address, size_t count, Reader read);
  ~Subscribers();

 private:
  struct Streams;
  std::unique_ptr<Streams> streams_;
};

}  // namespace vitals::test
