#pragma once

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/program.h"

namespace vitals {

inline std::vector<std::string> split(const std::string& text, char separator) {
  std::istringstream stream(text);
  std::vector<std::string> parts;
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

struct Outcome {
  int status;
  std::string output;
  std::string errors;

  std::vector<std::string> row(size_t second) const {
    return split(split(output, '\n').at(second) + ',', ',');
  }
  std::string cell(size_t second, const std::string& column) const {
    const std::vector<std::string> names = row(0);
    return row(second).at(std::ranges::find(names, column) - names.begin());
  }
};

inline Outcome analyze_with(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "analyze");
  test::Program program(test::program_path("vitalsctl"), arguments);
  return {program.wait(), program.output(), program.errors()};
}

}  // namespace vitals
