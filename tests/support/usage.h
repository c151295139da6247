#pragma once

#include <sys/types.h>

// What a running process has used, as the kernel tells it.
namespace vitals::test {

double cpu_time_s(pid_t process);
double memory_mb(pid_t process);
double peak_memory_mb(pid_t process);

}  // namespace vitals::test
