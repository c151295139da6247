#include <algorithm>
#include <cstdlib>

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "tests/fuzz/target.h"

namespace vitals::fuzz {
namespace {

// A kind of damage, where it starts, and a number whose meaning depends on the kind.
using Edit = std::tuple<uint8_t, uint16_t, uint16_t>;

void apply(const Edit& edit, const Texts& words, std::string& input) {
  const auto [kind, place, number] = edit;
  const size_t at = place % (input.size() + 1);
  const size_t length = 1 + number % 40;
  const std::string& word = words[number % words.size()];
  switch (kind % 6) {
    case 0:
      input.replace(at, 1, 1, static_cast<char>(number));
      break;
    case 1:
      input.erase(at, length);
      break;
    case 2:
      input.insert(at, input.substr(number % (input.size() + 1), length));
      break;
    case 3:
      input.insert(at, word);
      break;
    case 4:
      input.replace(at, word.size(), word);
      break;
    default:
      input.resize(at);
  }
}

Texts target_names() {
  Texts names;
  for (const auto& [name, target] : targets()) names.push_back(name);
  return names;
}

class EveryParser : public testing::TestWithParam<std::string> {
 protected:
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there is one thread
  static void SetUpTestSuite() { setenv("RC_PARAMS", "seed=1 max_success=500", 0); }

  const Target& target = targets().at(GetParam());
};

INSTANTIATE_TEST_SUITE_P(Properties, EveryParser, testing::ValuesIn(target_names()),
                         [](const auto& test) { return test.param; });

TEST_P(EveryParser, TakesWhatOurOwnWritersWrite) {
  for (const std::string& seed : target.seeds()) {
    EXPECT_TRUE(target.parse(bytes_of(seed))) << testing::PrintToString(seed);
  }
}

TEST_P(EveryParser, KeepsItsPromisesOnDamagedInput) {
  const Texts seeds = target.seeds();
  const Texts words = target.words();
  const auto any_edit = rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<Edit>());
  int taken = 0;
  EXPECT_TRUE(rc::check([&] {
    std::string input = *rc::gen::elementOf(seeds);
    for (const Edit& edit : *rc::gen::scale(0.1, rc::gen::container<std::vector<Edit>>(any_edit))) {
      apply(edit, words, input);
    }
    RC_LOG() << testing::PrintToString(input);
    if (target.check(bytes_of(input)) && std::ranges::count(seeds, input) == 0) ++taken;
  }));
  EXPECT_GT(taken, 0) << "no damaged input got past the first checks";
}

TEST_P(EveryParser, KeepsItsPromisesOnNoise) {
  EXPECT_TRUE(rc::check([&](const Bytes& noise) { target.check(noise); }));
}

}  // namespace
}  // namespace vitals::fuzz
