#include "sensors/formats/x4/framing.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "sensors/formats/x4/radar.h"

namespace vitals::x4 {
namespace {

constexpr uint32_t marker = 0x7C7C7C7C;
constexpr size_t counted_header_size = 9;
constexpr size_t longest_frame_head = 5 + header_size(RecordType::baseband_iq);
constexpr size_t longest_frame = longest_frame_head + sizeof(float) * most_bins(Layout::rf);
constexpr size_t longest_reply = 256;

uint8_t checksum(ByteView payload) {
  return std::accumulate(payload.begin(), payload.end(), start_byte, std::bit_xor<uint8_t>());
}

bool is_bulk(uint8_t type) {
  return MessageType{type} == MessageType::data || MessageType{type} == MessageType::application;
}

enum class Match { no, need_more, yes };

// Says no as early as it can, so that a stray marker does not hold up the reply behind it.
Match match_counted_header(ByteView bytes) {
  for (size_t i = 0; i < std::min(bytes.size(), counted_header_size); ++i) {
    if ((i < 4 && bytes[i] != marker_byte) || (i >= 6 && bytes[i] != 0)) return Match::no;
  }
  if (bytes.size() <= counted_header_size) return Match::need_more;
  const size_t length = load<uint32_t>(bytes, 4);
  const ByteView payload = bytes.subspan(counted_header_size);
  if (length > longest_frame || !is_bulk(payload[0])) return Match::no;
  if (payload.size() < std::min(length, longest_frame_head)) return Match::need_more;
  return frame_payload_size(payload) == length ? Match::yes : Match::no;
}

bool holds_counted_header(ByteView bytes) {
  auto at = bytes.begin();
  while ((at = std::find(at, bytes.end(), marker_byte)) != bytes.end()) {
    if (match_counted_header({at++, bytes.end()}) == Match::yes) return true;
  }
  return false;
}

struct Scan {
  Match match = Match::no;
  size_t size = 0;
  std::optional<Message> message{};
};

Scan scan_counted(ByteView bytes) {
  if (const Match match = match_counted_header(bytes); match != Match::yes) return {match};
  const size_t length = load<uint32_t>(bytes, 4);
  const ByteView rest = bytes.subspan(counted_header_size);
  const ByteView payload = rest.first(std::min(length, rest.size()));
  // A frame that lost bytes runs into the next one.
  if (holds_counted_header(payload)) return {Match::no};
  if (payload.size() < length) return {Match::need_more};
  return {Match::yes, counted_header_size + length, parse_message(payload)};
}

Scan scan_escaped(ByteView bytes) {
  Bytes body;
  for (size_t i = 1; i < bytes.size(); ++i) {
    if (bytes[i] == start_byte) return {Match::no};
    if (bytes[i] == end_byte) {
      // Had these bytes come in pieces, a frame that starts among them would have been taken.
      if (holds_counted_header(bytes.first(i))) return {Match::no};
      const auto payload = checked_payload(body);
      auto message = payload ? parse_message(*payload) : std::nullopt;
      return {message ? Match::yes : Match::no, i + 1, std::move(message)};
    }
    if (bytes[i] == escape_byte) ++i;
    if (i == bytes.size()) break;
    body.push_back(bytes[i]);
    if (body.size() > (is_bulk(body[0]) ? longest_frame + 1 : longest_reply)) return {Match::no};
  }
  return {holds_counted_header(bytes) ? Match::no : Match::need_more};
}

}  // namespace

Bytes escaped_packet(ByteView payload) {
  Bytes packet{start_byte};
  const auto put = [&](uint8_t byte) {
    if (byte >= start_byte && byte <= escape_byte) packet.push_back(escape_byte);
    packet.push_back(byte);
  };
  std::ranges::for_each(payload, put);
  put(checksum(payload));
  packet.push_back(end_byte);
  return packet;
}

Bytes counted_packet(ByteView payload) {
  Bytes packet = pack(marker, static_cast<uint32_t>(payload.size()), uint8_t{0});
  append(packet, payload);
  return packet;
}

std::optional<ByteView> checked_payload(ByteView body) {
  if (body.size() < 2) return std::nullopt;
  const ByteView payload = body.first(body.size() - 1);
  return checksum(payload) == body.back() ? std::optional(payload) : std::nullopt;
}

void Decoder::feed(ByteView bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<ptrdiff_t>(position_));
  position_ = 0;
  append(buffer_, bytes);
}

std::optional<Message> Decoder::next() {
  // After a false start the search resumes one byte on, never after the length that it claimed.
  for (; position_ < buffer_.size(); ++position_, ++skipped_bytes_) {
    const ByteView rest = ByteView(buffer_).subspan(position_);
    Scan scan = rest[0] == start_byte ? scan_escaped(rest) : scan_counted(rest);
    if (scan.match == Match::need_more) break;
    if (scan.match == Match::yes) {
      position_ += scan.size;
      return std::move(scan.message);
    }
  }
  return std::nullopt;
}

}  // namespace vitals::x4
