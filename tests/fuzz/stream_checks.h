#pragma once

#include <algorithm>
#include <cmath>

#include "sensors/transport/stream/serial_connection.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz {

// The rows that a new protocol from `make` finds in a stream, however that is split.
template <class Make>
std::vector<float> checked_rows(Make make, size_t row_size, ByteView stream) {
  std::vector<float> whole;
  make()->decode(stream, whole);
  std::vector<float> rows;
  const auto protocol = make();
  for (const ByteView piece : pieces_of(stream)) {
    protocol->decode(piece, rows);
    require(rows.size() % row_size == 0, "rows come whole");
  }
  require(std::ranges::all_of(rows, [](float value) { return std::isfinite(value); }),
          "every value is finite");
  require(rows == whole, "any split of the bytes gives the same rows");
  require_printable(protocol->diagnosis(!stream.empty()));
  return rows;
}

}  // namespace vitals::fuzz
