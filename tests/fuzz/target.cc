#include "tests/fuzz/target.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include <fmt/format.h>
#include <google/protobuf/stubs/common.h>

#include "pipeline/core/error.h"
#include "sensors/sim/scene/random.h"
#include "tests/support/paths.h"

namespace vitals::fuzz {
namespace {

std::map<std::string, Target>& registry() {
  static std::map<std::string, Target> all;
  return all;
}

template <class Number>
void add_limits(Texts& words) {
  using Limits = std::numeric_limits<Number>;
  for (const Number number : {Number{1}, Limits::max(), Limits::lowest(), Limits::denorm_min(),
                              Limits::infinity(), Limits::quiet_NaN()}) {
    words.emplace_back(as_text(pack(number)));
  }
}

}  // namespace

bool Target::check(ByteView input) const {
  try {
    return parse(input);
  } catch (const Error& refusal) {
    require_printable(refusal.what());
    return false;
  }
}

const std::map<std::string, Target>& targets() { return registry(); }

bool register_target(const std::string& name, const Target& target) {
  return registry().emplace(name, target).second;
}

void require(bool holds, std::string_view property) {
  if (!holds) throw std::logic_error(fmt::format("it does not hold that {}", property));
}

void require_printable(const std::string& message) {
  const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7F; };
  require(!message.empty() && std::ranges::none_of(message, is_control) &&
              google::protobuf::internal::IsStructurallyValidUTF8(message),
          "this is one line of printable UTF-8: " + message);
}

uint8_t take_byte(ByteView& input) {
  if (input.empty()) return 0;
  const uint8_t byte = input.front();
  input = input.subspan(1);
  return byte;
}

std::string with_settings(size_t byte, std::string_view input) {
  return std::string(1, static_cast<char>(byte)).append(input);
}

std::vector<ByteView> pieces_of(ByteView input) {
  sim::Random random(std::hash<std::string_view>()(as_text(input)), sim::Random::Stream::loss);
  std::vector<ByteView> pieces;
  while (!input.empty()) {
    const size_t size = 1 + random.bits() % random.one_of<size_t>({1, 10, 200});
    pieces.push_back(input.first(std::min(size, input.size())));
    input = input.subspan(pieces.back().size());
  }
  return pieces;
}

std::filesystem::path scratch_file(std::string_view name, ByteView content) {
  static const test::TempDir folder;
  create_directories((folder.path() / name).parent_path());
  remove(folder.path() / name);  // ext4 writes a file to disk at once if it is overwritten
  return folder.write(name, as_text(content));
}

Texts with_awkward_numbers(Texts words) {
  words.insert(words.end(), {"0", "-1", "0.5", "1e9", "1e39", "1e308", "-1e308", "1e-320", "e300",
                             "e-300", "nan", "inf", "4294967295", "18446744073709551616"});
  return words;
}

Texts with_awkward_values(Texts words) {
  add_limits<uint32_t>(words);
  add_limits<float>(words);
  add_limits<double>(words);
  return words;
}

}  // namespace vitals::fuzz
