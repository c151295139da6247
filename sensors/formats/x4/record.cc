#include "sensors/formats/x4/record.h"

#include <cmath>

#include "sensors/formats/x4/radar.h"

namespace vitals::x4 {
namespace {

BasebandHeader baseband_header(ByteView bytes) {
  return {.bin_length_m = load<float>(bytes, 8),
          .carrier_hz = load<float>(bytes, 16),
          .range_start_m = load<float>(bytes, 20)};
}

bool is_sensible(const BasebandHeader& header) {
  return header.bin_length_m > 1e-3 && header.bin_length_m < 1 && header.carrier_hz > 1e9 &&
         header.carrier_hz < 1e11 && std::abs(header.range_start_m) < 100;
}

size_t value_count(RecordType type, ByteView bytes) {
  return type == RecordType::floats ? load<uint32_t>(bytes, 8)
                                    : size_t{2} * load<uint32_t>(bytes, 4);
}

void power_phase_to_iq(std::vector<float>& values) {
  const size_t bins = values.size() / 2;
  for (size_t bin = 0; bin < bins; ++bin) {
    const float amplitude = std::sqrt(values[bin]);
    const float phase = values[bins + bin];
    values[bin] = amplitude * std::cos(phase);
    values[bins + bin] = amplitude * std::sin(phase);
  }
}

}  // namespace

std::optional<size_t> record_size(RecordType type, ByteView bytes) {
  if (bytes.size() < header_size(type)) return std::nullopt;
  const size_t count = value_count(type, bytes);
  if (count == 0 || count > most_bins(Layout::rf)) return std::nullopt;
  if (type != RecordType::floats && !is_sensible(baseband_header(bytes))) return std::nullopt;
  return header_size(type) + count * sizeof(float);
}

Record parse_record(RecordType type, ByteView bytes) {
  Record record{.counter = load<uint32_t>(bytes, type == RecordType::floats ? 4 : 0),
                .values = std::vector<float>(value_count(type, bytes))};
  std::memcpy(record.values.data(), &bytes[header_size(type)],
              record.values.size() * sizeof(float));
  if (type != RecordType::floats) record.baseband = baseband_header(bytes);
  if (type == RecordType::baseband_power_phase) power_phase_to_iq(record.values);
  return record;
}

}  // namespace vitals::x4
