#pragma once

#include <optional>
#include <vector>

#include "sensors/core/bytes.h"

namespace vitals::x4 {

// A radar frame takes one of these forms, alike on the wire and in the vendor's files.
enum class RecordType { floats, baseband_iq, baseband_power_phase };

struct BasebandHeader {
  float bin_length_m = 0;
  float carrier_hz = 0;
  float range_start_m = 0;

  bool operator==(const BasebandHeader&) const = default;
};

struct Record {
  uint32_t counter = 0;
  // RF samples, or all I values and then all Q values.
  std::vector<float> values{};
  // A record of bare floats says nothing of what they mean.
  std::optional<BasebandHeader> baseband{};

  bool operator==(const Record&) const = default;
};

constexpr size_t header_size(RecordType type) { return type == RecordType::floats ? 12 : 24; }

// The size of the record that starts `bytes`. Empty if they do not hold a sensible header.
std::optional<size_t> record_size(RecordType type, ByteView bytes);

// `bytes` must hold the whole record. Power and phase are turned into I and Q.
Record parse_record(RecordType type, ByteView bytes);

}  // namespace vitals::x4
