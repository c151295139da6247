#pragma once

#include <string>

namespace vitals::remote {

// Takes over the terminal, and gives it back as it was. There can be only one.
class Screen {
 public:
  Screen();
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  ~Screen();

  // Replaces what is shown, and says so if it does not fit.
  static void show(const std::string& text);
  // Whether a signal has asked for the end while there was a screen.
  static bool interrupted();
};

}  // namespace vitals::remote
