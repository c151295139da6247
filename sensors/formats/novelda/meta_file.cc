#include "sensors/formats/novelda/meta_file.h"

#include <algorithm>
#include <cmath>

namespace vitals::novelda {
namespace {

constexpr uint32_t magic = 0xA0B1C2D3;
constexpr size_t id_length_offset = 85;
constexpr size_t longest_name = 4096;
constexpr size_t entry_size = 33;
constexpr uint8_t record_entry = 1;
constexpr uint8_t footer_entry = 3;
constexpr uint32_t radar_data_types = 0x1 | 0x2 | 0x400;

// Measures the rate over each stretch of about 4 s and averages those near the median. Arrivals
// jitter, which the average removes; lost frames and pauses lengthen a stretch, which is left out.
class RateMeter {
 public:
  void add(uint32_t arrival_ms) {
    if (!start_ms_ || arrival_ms < *start_ms_) {
      start_ms_ = arrival_ms;
      frames_ = 0;
      return;
    }
    ++frames_;
    if (arrival_ms - *start_ms_ < stretch_ms || stretches_.size() == most_stretches) return;
    stretches_.push_back({frames_, (arrival_ms - *start_ms_) / 1000.0});
    start_ms_ = arrival_ms;
    frames_ = 0;
  }

  std::optional<double> rate_hz() {
    if (stretches_.empty()) return std::nullopt;
    std::ranges::sort(stretches_, {}, &Stretch::rate_hz);
    const double median_hz = stretches_[stretches_.size() / 2].rate_hz();
    Stretch total;
    for (const Stretch& stretch : stretches_) {
      if (std::abs(stretch.rate_hz() / median_hz - 1) > 0.01) continue;
      total.frames += stretch.frames;
      total.span_s += stretch.span_s;
    }
    return std::round(total.rate_hz() * 1000) / 1000;
  }

 private:
  struct Stretch {
    double frames = 0;
    double span_s = 0;

    double rate_hz() const { return frames / span_s; }
  };
  static constexpr uint32_t stretch_ms = 4000;
  static constexpr size_t most_stretches = 1000;

  std::vector<Stretch> stretches_;
  std::optional<uint32_t> start_ms_;
  double frames_ = 0;
};

// A length, then that many bytes, the last of them a NUL.
std::optional<std::string> read_name(InputFile& file) {
  const ByteView ahead = file.peek(4 + longest_name);
  if (ahead.size() < 4) return std::nullopt;
  const size_t length = load<uint32_t>(ahead, 0);
  if (length > ahead.size() - 4) return std::nullopt;
  file.skip(4 + length);
  const std::string_view name = as_text(ahead.subspan(4, length));
  return std::string(name.substr(0, name.find('\0')));
}

bool pass_over(InputFile& file, size_t count) {
  if (file.peek(count).size() < count) return false;
  file.skip(count);
  return true;
}

}  // namespace

bool is_meta_file(InputFile& file) {
  const ByteView head = file.peek(4);
  return head.size() == 4 && load<uint32_t>(head, 0) == magic;
}

MetaFile read_meta_file(InputFile file) {
  if (!pass_over(file, id_length_offset) || !read_name(file) || !pass_over(file, 4)) return {};
  RateMeter meter;
  uint32_t timed_type = 0;  // a recording may mix several
  ByteView entry;
  while ((entry = file.peek(entry_size)).size() == entry_size && entry[0] != footer_entry) {
    const auto type = load<uint32_t>(entry, 1);
    if (timed_type == 0) timed_type = type & radar_data_types;
    if (entry[0] == record_entry && type == timed_type) meter.add(load<uint32_t>(entry, 29));
    file.skip(entry_size);
  }
  MetaFile meta{.rate_hz = meter.rate_hz()};
  if (entry.empty() || entry[0] != footer_entry || !pass_over(file, 5)) return meta;
  while (const auto name = read_name(file)) {
    if (name->empty()) break;
    meta.file_names.push_back(name->substr(name->find_last_of("/\\") + 1));
  }
  return meta;
}

}  // namespace vitals::novelda
