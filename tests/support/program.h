#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "tests/support/paths.h"

namespace vitals::test {

// A running program, which is killed with this object if it has not ended.
class Program {
 public:
  Program(const std::filesystem::path& path, std::vector<std::string> arguments);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  // Writes a line to its standard input.
  void type(const std::string& line) const;
  void signal(int number) const;
  pid_t id() const { return id_; }
  // Its exit status, or 128 plus the signal that ended it.
  int wait();

  // All that it has written so far.
  std::string output() const;
  std::string errors() const;
  // Whether `text` appears in its output within a minute.
  [[nodiscard]] bool prints(std::string_view text) const;

 private:
  TempDir folder_;
  pid_t id_ = 0;
  int input_ = -1;
  std::optional<int> status_;
};

std::string read_file(const std::filesystem::path& path);

}  // namespace vitals::test
