#include "tests/support/program.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <thread>

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace vitals::test {

using namespace std::chrono_literals;

Program::Program(const std::filesystem::path& path, std::vector<std::string> arguments) {
  // Unlike a pipe, a socket can be written to without the risk of SIGPIPE.
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category());
  }
  input_ = ends[1];
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  for (const auto& [descriptor, name] : {std::pair{STDOUT_FILENO, "out"}, {STDERR_FILENO, "err"}}) {
    posix_spawn_file_actions_addopen(&actions, descriptor, folder_.write(name, "").c_str(),
                                     O_WRONLY, 0);
  }
  arguments.insert(arguments.begin(), path);
  std::vector<char*> words(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i) words[i] = arguments[i].data();
  const int failure = posix_spawnp(&id_, path.c_str(), &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  if (failure == 0) return;
  close(input_);
  throw std::system_error(failure, std::generic_category(), path);
}

Program::~Program() {
  signal(SIGKILL);
  wait();
  close(input_);
}

void Program::type(const std::string& line) const {
  const std::string text = line + '\n';
  send(input_, text.data(), text.size(), MSG_NOSIGNAL);
}

void Program::signal(int number) const {
  if (!status_) kill(id_, number);
}

int Program::wait() {
  if (!status_) {
    int status = 0;
    waitpid(id_, &status, 0);
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return *status_;
}

std::string Program::output() const { return read_file(folder_.path() / "out"); }

std::string Program::errors() const { return read_file(folder_.path() / "err"); }

bool Program::prints(std::string_view text) const {
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  while (output().find(text) == std::string::npos) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace vitals::test
