#include <google/protobuf/stubs/logging.h>
#include <zlib.h>

#include "pipeline/graph/builtin_graphs.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/vrec/format.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::vrec_target {
namespace {

constexpr uint8_t keeps_checksums = 0x01;
constexpr uint8_t analyses = 0x80;

// Or next to no damage would get past them.
void mend_checksums(Bytes& file) {
  for (size_t at = vrec::file_header().size(); at + 8 <= file.size();) {
    const size_t length = load<uint32_t>(file, at);
    if (length > file.size() - at - 8) return;
    const auto checksum = static_cast<uint32_t>(crc32_z(0, file.data() + at + 8, length));
    std::memcpy(&file[at + 4], &checksum, sizeof checksum);
    at += 8 + length;
  }
}

bool parse(ByteView input) {
  const google::protobuf::LogSilencer quiet;  // it logs each string that is not UTF-8
  const uint8_t byte = take_byte(input);
  Bytes file(input.begin(), input.end());
  if ((byte & keeps_checksums) == 0) mend_checksums(file);
  return check_recording(scratch_file("frames.vrec", file), {}, byte >= analyses);
}

std::string recording_for(const GraphSpec& graph) {
  constexpr size_t most_rows = 20;
  const auto origin = std::make_shared<v1::FrameOrigin>();
  origin->set_sensor_id("sensor-1");
  origin->set_edge(std::string(source_edge));
  origin->set_provenance(v1::PROVENANCE_SIMULATION);
  origin->set_description("A scene");
  *origin->mutable_graph() = to_message(graph);
  std::string file = vrec::file_header();
  FrameEncoder encoder;
  for (Frame& frame : sample_frames(graph.kind, 3)) {
    frame.values.resize(std::min(frame.rows(), most_rows) * frame.format->row_size());
    file += vrec::record_of(encoder.encode(frame, origin));
  }
  return file;
}

Texts seeds() {
  Texts all{with_settings(keeps_checksums, recording_for({.kind = SensorKind::chest})),
            with_settings(0, recording_for({.kind = SensorKind::uwb}))};
  for (const GraphSpec& graph : builtin_graphs()) {
    all.push_back(with_settings(analyses, recording_for(graph)));
  }
  return all;
}

Texts words() {
  Texts rates;
  for (const double rate_hz : {1e-6, 4.0, 1e6}) rates.emplace_back(as_text(pack(rate_hz)));
  return with_awkward_values(rates);
}

const bool registered = register_target("vrec", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::vrec_target
