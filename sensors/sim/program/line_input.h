#pragma once

#include <functional>
#include <string>

#include "sensors/transport/io/timer.h"

namespace vitals::sim {

// Lines from standard input, whatever that is. Its end is not an event: the program runs on.
class LineInput {
 public:
  LineInput(const boost::asio::any_io_executor& executor,
            std::function<void(const std::string&)> on_line);

 private:
  void poll_input();

  Timer timer_;
  std::function<void(const std::string&)> on_line_;
  std::string line_;
};

}  // namespace vitals::sim
