// Plays clips through built-in graphs for taps.py, so that a network is trained on exactly what it
// will be given. Both streams are binary, in this machine's byte order.
//
// usage: tap_clips EDGE...
//   in:  for each clip a Header, then its rows as floats
//   out: for each frame on an edge a Record, then its values as floats; an empty Record ends a clip

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <span>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"

namespace vitals {
namespace {

struct Header {
  std::array<char, 16> graph;
  double rate_hz;
  double carrier_hz;
  double bin_m;
  int64_t is_complex;
  int64_t rows;
  int64_t row_size;
};

struct Record {
  int64_t edge = -1;
  double time_s = 0;
  int64_t values = 0;
};

template <class T>
bool read_all(std::span<T> items) {
  return std::fread(items.data(), sizeof(T), items.size(), stdin) == items.size();
}

void write_record(const Record& record, std::span<const float> values = {}) {
  std::fwrite(&record, sizeof(record), 1, stdout);
  if (!values.empty()) std::fwrite(values.data(), sizeof(float), values.size(), stdout);
}

std::shared_ptr<const FrameFormat> format_of(const Header& header) {
  constexpr double first_bin_m = 0.2;
  FrameFormat format{.rate_hz = header.rate_hz,
                     .width = static_cast<size_t>(header.row_size / (1 + header.is_complex)),
                     .is_complex = header.is_complex != 0,
                     .carrier_hz = header.carrier_hz};
  if (header.bin_m > 0) {
    format.range = {first_bin_m, header.bin_m};
  } else {
    format.channels.resize(format.width, "signal");
  }
  return std::make_shared<const FrameFormat>(std::move(format));
}

// The stages after the last tap would only take time.
GraphSpec up_to(GraphSpec spec, std::span<const std::string> edges) {
  const auto is_tapped = [&](const StageSpec& stage) {
    return std::ranges::any_of(edges,
                               [&](auto& edge) { return edge.starts_with(stage.name + "."); });
  };
  while (!spec.stages.empty() && !is_tapped(spec.stages.back())) spec.stages.pop_back();
  if (spec.stages.empty() || spec.stages.back().type != "report")
    spec.stages.push_back({"report", "report"});
  return spec;
}

void play(const Header& header, std::span<const std::string> edges) {
  Graph graph(up_to(builtin_graph(header.graph.data()), edges));
  for (int64_t edge = 0; edge < std::ssize(edges); ++edge) {
    graph.tap(edges[static_cast<size_t>(edge)], [edge](const Frame& frame) {
      write_record({edge, to_seconds(frame.time), std::ssize(frame.values)}, frame.values);
    });
  }
  Frame clip{.format = format_of(header)};
  clip.values.resize(static_cast<size_t>(header.rows * header.row_size));
  if (read_all<float>(clip.values)) graph.push(clip, [](const Reading&) {});
  write_record({});
  std::fflush(stdout);
}

}  // namespace
}  // namespace vitals

int main(int argc, char** argv) try {
  const std::vector<std::string> edges(argv + 1, argv + argc);
  for (vitals::Header header{}; vitals::read_all(std::span(&header, 1));)
    vitals::play(header, edges);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tap_clips: %s\n", error.what());
  return 1;
}
