#include "sensors/formats/vrec/format.h"

#include <fmt/core.h>
#include <zlib.h>

namespace vitals::vrec {
namespace {

// As in PNG, a transfer that changes line ends or high bits spoils the signature.
constexpr std::string_view signature = "\x89VREC\r\n\x1A";
constexpr uint32_t version = 1;
constexpr size_t header_bytes = signature.size() + sizeof version;
constexpr size_t prefix_bytes = 8;  // a length and a checksum
constexpr uint32_t largest_record_bytes = 16 << 20;

uint32_t checksum(ByteView bytes) { return crc32_z(0, bytes.data(), bytes.size()); }

}  // namespace

std::string file_header() { return std::string(signature).append(as_text(pack(version))); }

std::string record_of(const v1::Frame& frame) {
  const std::string body = frame.SerializeAsString();
  const Bytes prefix = pack(static_cast<uint32_t>(body.size()), checksum(bytes_of(body)));
  return std::string(as_text(prefix)) + body;
}

bool recognises(InputFile& file) {
  return signature.starts_with(as_text(file.peek(signature.size())));
}

Reader::Reader(InputFile file, WarningHandler warn)
    : file_(std::move(file)), warn_(std::move(warn)) {
  if (!recognises(file_)) throw file_.bad_data("this is not a file from `vitalsctl record`");
  const ByteView header = file_.peek(header_bytes);
  if (header.size() < header_bytes) {
    stop("cut off");
    return;
  }
  if (const auto found = load<uint32_t>(header, signature.size()); found != version) {
    throw file_.bad_data(
        fmt::format("it is of format version {}, and this program reads version {}; update it",
                    found, version));
  }
  file_.skip(header_bytes);
}

std::optional<Frame> Reader::next() {
  if (ended_) return std::nullopt;
  const ByteView prefix = file_.peek(prefix_bytes);
  if (prefix.empty()) return std::nullopt;
  if (prefix.size() < prefix_bytes) return stop("cut off");
  const auto length = load<uint32_t>(prefix, 0);
  const auto expected = load<uint32_t>(prefix, sizeof length);
  if (length > largest_record_bytes) return stop("damaged");
  const ByteView body = file_.peek(prefix_bytes + length).subspan(prefix_bytes);
  if (body.size() < length) return stop("cut off");
  if (checksum(body) != expected ||
      !message_.ParseFromArray(body.data(), static_cast<int>(length))) {
    return stop("damaged");
  }
  try {
    Frame frame = decoder_.decode(message_);
    if (message_.has_origin()) {
      origin_ = message_.origin();
      ++origins_;
    }
    file_.skip(prefix_bytes + length);
    return frame;
  } catch (const Error&) {
    return stop("damaged");
  }
}

std::nullopt_t Reader::stop(std::string_view why) {
  ended_ = true;
  warn_(file_.about(
      fmt::format("it is {} after byte {}; the frames up to there are used", why, file_.offset())));
  return std::nullopt;
}

}  // namespace vitals::vrec
