#include "sensors/formats/sound/lossy_sound.h"

#include "tests/fuzz/target.h"

namespace vitals::fuzz::lossy_sound_target {
namespace {

using namespace std::string_literals;

bool parse(ByteView input) {
  InputFile file(scratch_file("sound", input));
  sound::refuse_lossy_sound(file);
  require(file.offset() == 0, "nothing is consumed");
  return true;
}

// Each is a byte or two away from being refused.
Texts seeds() {
  return {"\0\0\0\020ftypmp420000\0\0\0\044moov\0\0\0\034trak\0\0\0\024hdlr00000000vide"s,
          "\xFF\xFB\x10\x64" + std::string(100, 'U') + "\xFE\xFB\x10\x64UU",
          "\xFF\xF1\x50\x80\x01\x1F\xFCU\xFE\xF1\x50\x80\x01\x1F\xFC"s};
}

Texts words() { return with_awkward_values({"soun", "mdia", "hdlr", "\0\0\0\1"s, "ID3", "\xFF"}); }

const bool registered = register_target("lossy_sound", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::lossy_sound_target
