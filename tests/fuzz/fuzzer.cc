// libFuzzer's entry points. libFuzzer itself passes over options that start with two dashes.
//   fuzzer --target=NAME --prepare=FOLDER    writes FOLDER/corpus/seed-* and FOLDER/words
//   fuzzer --target=NAME [LIBFUZZER_OPTION | CORPUS | INPUT]...

#include <cstdlib>
#include <fstream>
#include <optional>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz {
namespace {

const Target* chosen = nullptr;

std::string option(std::span<char*> arguments, std::string_view prefix) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(prefix)) return std::string(argument.substr(prefix.size()));
  }
  return {};
}

void prepare(const Target& target, const std::filesystem::path& folder) {
  create_directories(folder / "corpus");
  int count = 0;
  for (const std::string& seed : target.seeds()) {
    std::ofstream(folder / "corpus" / fmt::format("seed-{}", ++count), std::ios::binary) << seed;
  }
  std::ofstream words(folder / "words");
  for (const std::string& word : target.words()) {
    words << fmt::format("\"\\x{:02x}\"\n", fmt::join(bytes_of(word), "\\x"));
  }
}

// Returns an exit status if there is nothing to fuzz.
std::optional<int> start(std::span<char*> arguments) {
  const std::string name = option(arguments, "--target=");
  if (!targets().contains(name)) {
    const auto known = names_of(targets(), [](const auto& entry) { return entry.first; });
    fmt::print(stderr, "fuzzer: {}\n", unknown_name("target", name, known));
    return 2;
  }
  chosen = &targets().at(name);
  const std::string folder = option(arguments, "--prepare=");
  if (folder.empty()) return std::nullopt;
  prepare(*chosen, folder);
  return 0;
}

}  // namespace
}  // namespace vitals::fuzz

// NOLINTBEGIN(readability-identifier-naming, concurrency-mt-unsafe): libFuzzer owns main
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  const auto status = vitals::fuzz::start({*arguments, static_cast<size_t>(*count)});
  if (status) std::exit(*status);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  vitals::fuzz::chosen->check({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming, concurrency-mt-unsafe)
