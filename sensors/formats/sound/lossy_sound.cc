#include "sensors/formats/sound/lossy_sound.h"

#include <array>
#include <set>

#include <fmt/format.h>

#include "sensors/formats/recording/seekable_file.h"

namespace vitals::sound {
namespace {

uint64_t big_endian(ByteView bytes) {
  uint64_t number = 0;
  for (const uint8_t byte : bytes) number = number << 8 | byte;
  return number;
}

// The size of the MP3 or AAC frame that starts `bytes`, or 0 if none does.
size_t frame_size(ByteView bytes) {
  if (bytes.size() < 6 || bytes[0] != 0xFF) return 0;
  if ((bytes[1] & 0xF6) == 0xF0) return big_endian(bytes.subspan(3, 3)) >> 5 & 0x1FFF;
  using Rates = std::array<size_t, 16>;
  constexpr Rates mpeg1_kbps{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0};
  constexpr Rates mpeg2_kbps{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0};
  constexpr std::array<size_t, 4> mpeg1_hz{44'100, 48'000, 32'000, 0};
  const int version = bytes[1] >> 3 & 3;  // 3 is MPEG 1, 2 is MPEG 2, and 0 is MPEG 2.5
  const size_t rate_hz = mpeg1_hz.at(bytes[2] >> 2 & 3) / (version == 0 ? 2 : 1);
  const size_t kbps = (version == 3 ? mpeg1_kbps : mpeg2_kbps).at(bytes[2] >> 4);
  if ((bytes[1] & 0xE6) != 0xE2 || version == 1 || rate_hz == 0 || kbps == 0) return 0;
  // MPEG 2 has half the samples in a frame, at half the rate.
  return 144'000 * kbps / rate_hz + (bytes[2] >> 1 & 1);
}

// One frame's header could be chance.
bool starts_with_two_frames(ByteView head) {
  const size_t size = frame_size(head);
  return size > 0 && size < head.size() && frame_size(head.subspan(size)) > 0;
}

// The types of the tracks of an MP4 file, such as "soun" and "vide".
std::set<std::string> track_types(const SeekableFile& file) {
  constexpr int most_boxes = 1000;
  std::set<std::string> types;
  uint64_t offset = 0;
  for (int boxes = 0; boxes < most_boxes; ++boxes) {
    const Bytes bytes = file.read_some(offset, 20);
    if (bytes.size() < 20) break;
    const std::string_view name = as_text(bytes).substr(4, 4);
    if (name == "hdlr") types.emplace(as_text(bytes).substr(16));
    uint64_t size = big_endian(ByteView(bytes).first(4));
    if (size == 1) size = big_endian(ByteView(bytes).subspan(8, 8));
    if (size < 8 || size > file.size() - offset) break;
    offset += name == "moov" || name == "trak" || name == "mdia" ? 8 : size;
  }
  return types;
}

// Many recorders give sound the same brand as video.
bool is_mp4_of_sound(std::string_view head, const InputFile& file) {
  if (head.size() < 12 || head.substr(4, 4) != "ftyp") return false;
  if (head.substr(8, 4) == "M4A " || head.substr(8, 4) == "M4B ") return true;
  if (file.size() == 0) return false;
  const auto types = track_types(SeekableFile(file.path()));
  return types.contains("soun") && !types.contains("vide");
}

std::string_view lossy_format_of(InputFile& file) {
  const ByteView bytes = file.peek(16'384);
  const std::string_view head = as_text(bytes);
  if (head.starts_with("OggS")) return "Ogg";
  if (head.starts_with("#!AMR")) return "AMR";
  if (head.starts_with("ID3") && head.size() > 3 && head[3] >= 2 && head[3] <= 4) return "MP3";
  if (starts_with_two_frames(bytes)) return (bytes[1] & 6) == 0 ? "AAC" : "MP3";
  return is_mp4_of_sound(head, file) ? "M4A" : "";
}

}  // namespace

void refuse_lossy_sound(InputFile& file) {
  const std::string_view format = lossy_format_of(file);
  if (format.empty()) return;
  throw file.bad_data(
      fmt::format("this is {} sound, which as a rule is compressed with loss, and that removes a "
                  "sonar's chirp; record it as WAV or FLAC. If it is lossless, or from a Doppler "
                  "radar, convert it: ffmpeg -i FILE sound.wav",
                  format));
}

}  // namespace vitals::sound
