#include "server/service.h"

#include <csignal>

#include <openssl/crypto.h>
#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon.h"
#include "server/systemd.h"

namespace vitals {
namespace {

constexpr size_t queued_log_lines = 4096;
constexpr unsigned time_to_stop_s = 15;

void set_log_level(v1::LogLevel level) {
  spdlog::level::level_enum least = spdlog::level::info;
  if (level == v1::LOG_LEVEL_DEBUG) least = spdlog::level::debug;
  if (level == v1::LOG_LEVEL_WARNING) least = spdlog::level::warn;
  if (level == v1::LOG_LEVEL_ERROR) least = spdlog::level::err;
  spdlog::set_level(least);
}

// Lines are written by a thread of their own, so a blocked log holds up no monitoring.
class Log {
 public:
  explicit Log(v1::LogLevel level) {
    spdlog::init_thread_pool(queued_log_lines, 1);
    spdlog::set_default_logger(
        spdlog::create_async_nb<spdlog::sinks::stderr_color_sink_mt>("vitalsd"));
    spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%e%z %^%l%$ %v");
    set_log_level(level);
  }
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  // Writes out the queue. The logger stays, silent, for any library thread that lingers.
  ~Log() {
    spdlog::set_level(spdlog::level::off);
    spdlog::details::registry::instance().set_tp(nullptr);
  }
};

sigset_t block_signals() {
  sigset_t awaited{};
  sigemptyset(&awaited);
  for (const int number : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&awaited, number);
  pthread_sigmask(SIG_BLOCK, &awaited, nullptr);
  // A closed log or a full file is an error to handle, not a reason to die.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
  return awaited;
}

std::string status_of(const Daemon& daemon) {
  return "Serving on " + daemon.grpc_address().to_string();
}

std::string addresses_of(Daemon& daemon) {
  std::string text = "gRPC on " + daemon.grpc_address().to_string();
  for (const auto& [key, health] : daemon.status().sinks) {
    if (!health.serves_at.empty()) text += fmt::format(" and {} on {}", key, health.serves_at);
  }
  return text;
}

void reload(Daemon& daemon, const std::filesystem::path& config_file) {
  systemd::notify_reloading();
  try {
    const Plan plan = read_plan(config_file);
    daemon.reload(plan);
    spdlog::info("reloaded {}", config_file.string());
    set_log_level(plan.log_level);
    systemd::notify_ready(status_of(daemon));
  } catch (const std::exception& failure) {
    spdlog::error("the reload changed nothing: {}", failure.what());
    systemd::notify_ready(fmt::format("The reload changed nothing: {}", failure.what()));
  }
}

// Each sensor and each client takes a descriptor, and the usual soft limit is 1024.
void raise_descriptor_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

std::vector<std::string> warnings_about(const Plan& plan) {
  std::vector<std::string> warnings;
  if (plan.beds.empty())
    warnings.emplace_back("no sensors are configured, so nothing is monitored");
  if (!plan.grpc.is_loopback && !has_credentials(plan.given.access())) {
    warnings.emplace_back(plan.given.grpc().has_tls()
                              ? "gRPC is open to the network, with no login"
                              : "gRPC is open to the network, with no encryption and no login");
  }
  std::ranges::copy(plan.sink_warnings, std::back_inserter(warnings));
  return warnings;
}

std::string summary_of(const Plan& plan) {
  const auto counted = [](size_t count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  return counted(plan.sensor_count(), "sensor") + " on " + counted(plan.beds.size(), "bed");
}

}  // namespace

void check_service(const std::filesystem::path& config_file) {
  const Plan plan = read_plan(config_file);
  for (const std::string& warning : warnings_about(plan))
    fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("{} is valid: {}\n", config_file.string(), summary_of(plan));
}

void run_service(const std::filesystem::path& config_file) {
  // A thread that is still connecting to the broker may be using OpenSSL as the process ends.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  Plan plan = read_plan(config_file);
  const sigset_t awaited = block_signals();
  umask(S_IWGRP | S_IRWXO);  // the database holds people's vitals
  raise_descriptor_limit();
  const Log log(plan.log_level);
  spdlog::info("vitalsd {} is starting: {}, state in {}", VITALS_VERSION, summary_of(plan),
               plan.state_dir.string());
  for (const std::string& warning : warnings_about(plan)) spdlog::warn(warning);
  {
    Daemon daemon(plan);
    plan = {};  // the daemon has its own, and with hundreds of sensors it is large
    spdlog::info("ready: {}", addresses_of(daemon));
    systemd::notify_ready(status_of(daemon));
    const systemd::Watchdog watchdog(std::bind_front(&Daemon::is_working, &daemon));
    for (int number = 0; sigwait(&awaited, &number) == 0 && number == SIGHUP;) {
      reload(daemon, config_file);
    }
    spdlog::info("stopping");
    systemd::notify_stopping();
    alarm(time_to_stop_s);  // ends the process if a hung disk or device holds it up
  }
  spdlog::info("stopped");
}

}  // namespace vitals
