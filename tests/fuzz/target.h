#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "sensors/core/bytes.h"

// A target is a parser and what must hold of it for any input. libFuzzer and the property tests
// run the same ones.
namespace vitals::fuzz {

using Texts = std::vector<std::string>;

struct Target {
  // Returns whether the parser took anything from the input. It may refuse by throwing Error.
  bool (*parse)(ByteView input);
  // Inputs that it takes, made by the project's own writers and simulators.
  Texts (*seeds)();
  // What is worth inserting into an input.
  Texts (*words)();

  // Returns as `parse` does. Whatever it throws is a defect.
  bool check(ByteView input) const;
};

// By name, which is that of the file in targets/.
const std::map<std::string, Target>& targets();
bool register_target(const std::string& name, const Target& target);

// Throws std::logic_error unless the property holds.
void require(bool holds, std::string_view property);
// A message must be fit for a terminal, and for a protobuf string.
void require_printable(const std::string& message);

// Removes the first byte, which many targets take for their settings. 0 if there is none.
uint8_t take_byte(ByteView& input);
std::string with_settings(size_t byte, std::string_view input);

// The input as a device might deliver it. The same input is always cut in the same places.
std::vector<ByteView> pieces_of(ByteView input);

// A file with this content, in a folder that lasts as long as the program.
std::filesystem::path scratch_file(std::string_view name, ByteView content);

// Numbers as text, at the edges of what the types can hold.
Texts with_awkward_numbers(Texts words);
// The same as bytes.
Texts with_awkward_values(Texts words);

}  // namespace vitals::fuzz
