// Preloaded into a program, it adds the seconds in the file $VITALS_CLOCK_STEP to its wall clock.
// The machine's own clock stays as it is.

#include <chrono>
#include <cstdlib>
#include <ctime>
#include <fstream>

std::chrono::system_clock::time_point std::chrono::system_clock::now() noexcept {
  static const char* const path = secure_getenv("VITALS_CLOCK_STEP");
  long step_s = 0;
  if (path != nullptr) std::ifstream(path) >> step_s;
  timespec time{};
  clock_gettime(CLOCK_REALTIME, &time);
  return time_point(seconds(time.tv_sec + step_s) + nanoseconds(time.tv_nsec));
}
