#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

namespace vitals {

static_assert(std::endian::native == std::endian::little, "load and pack do not swap bytes");

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

// The little-endian number at `offset`, which the caller has checked to lie within `bytes`.
template <class Number>
Number load(ByteView bytes, size_t offset) {
  Number number{};
  std::memcpy(&number, bytes.subspan(offset, sizeof number).data(), sizeof number);
  return number;
}

// Likewise, a signed one of three bytes.
inline int32_t load_int24(ByteView bytes, size_t offset) {
  return load<int8_t>(bytes, offset + 2) * 65'536 + load<uint16_t>(bytes, offset);
}

// The numbers back to back, little-endian, each as wide as its type.
template <class... Numbers>
Bytes pack(Numbers... numbers) {
  Bytes bytes((sizeof numbers + ...));
  size_t offset = 0;
  ((std::memcpy(&bytes[offset], &numbers, sizeof numbers), offset += sizeof numbers), ...);
  return bytes;
}

inline void append(Bytes& bytes, ByteView more) {
  if (more.empty()) return;
  bytes.resize(bytes.size() + more.size());
  std::memcpy(&bytes[bytes.size() - more.size()], more.data(), more.size());
}

inline std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// The memory of a string or of a vector of numbers.
template <class Range>
ByteView bytes_of(const Range& range) {
  return {reinterpret_cast<const uint8_t*>(range.data()), range.size() * sizeof(*range.data())};
}

}  // namespace vitals
