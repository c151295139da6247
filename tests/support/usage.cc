#include "tests/support/usage.h"

#include <ctime>
#include <system_error>

#include "tests/support/program.h"

namespace vitals::test {
namespace {

double status_mb(pid_t process, const std::string& key) {
  const std::string status = read_file("/proc/" + std::to_string(process) + "/status");
  return std::stod(status.substr(status.find(key) + key.size())) * 1024 / 1e6;
}

}  // namespace

double cpu_time_s(pid_t process) {
  clockid_t clock{};
  if (const int failure = clock_getcpuclockid(process, &clock)) {
    throw std::system_error(failure, std::generic_category());
  }
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

double memory_mb(pid_t process) { return status_mb(process, "VmRSS:"); }
double peak_memory_mb(pid_t process) { return status_mb(process, "VmHWM:"); }

}  // namespace vitals::test
