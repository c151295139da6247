#include "sensors/formats/wfdb/signal_file.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <sndfile.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/recording/seekable_file.h"

namespace vitals::wfdb {
namespace {

constexpr int differences_format = 8;

int32_t signed_bits(uint32_t value, int bits) {
  return static_cast<int32_t>(value << (32 - bits)) >> (32 - bits);
}

// A group of bytes holds a whole number of samples.
struct Packing {
  int format;
  int bits;
  size_t group_bytes;
  size_t group_samples;
  uint32_t (*sample)(uint32_t group, size_t index);  // from the group read as little-endian
};

uint32_t whole_group(uint32_t group, size_t /*index*/) { return group; }

constexpr std::array<Packing, 10> packings{{
    {differences_format, 8, 1, 1, whole_group},
    {16, 16, 2, 1, whole_group},
    {24, 24, 3, 1, whole_group},
    {32, 32, 4, 1, whole_group},
    {61, 16, 2, 1, [](uint32_t group, size_t) { return group << 8 | group >> 8; }},
    {80, 8, 1, 1, [](uint32_t group, size_t) { return group ^ 0x80; }},
    {160, 16, 2, 1, [](uint32_t group, size_t) { return group ^ 0x8000; }},
    {212, 12, 3, 2,
     [](uint32_t group, size_t index) {
       return index == 0 ? group : (group >> 4 & 0xF00) | group >> 16;
     }},
    {310, 10, 4, 3,
     [](uint32_t group, size_t index) {
       return index < 2 ? group >> (1 + 16 * index) : (group >> 11 & 0x1F) | (group >> 27) << 5;
     }},
    {311, 10, 4, 3, [](uint32_t group, size_t index) { return group >> (10 * index); }},
}};

// The lowest value of each format marks an invalid sample.
double valid_or_nan(int32_t value, int bits) {
  return value == -(int64_t{1} << (bits - 1)) ? NAN : static_cast<double>(value);
}

// Where a signal lies among those of its file.
struct Place {
  size_t signals = 0;
  size_t signal = 0;
  uint64_t frame_samples = 0;
  uint64_t first_sample = 0;

  Place(const Header& header, size_t wanted) {
    for (size_t index = 0; index < header.signals.size(); ++index) {
      if (header.signals[index].file != header.signals[wanted].file) continue;
      if (index == wanted) {
        signal = signals;
        first_sample = frame_samples;
      }
      ++signals;
      frame_samples += header.signals[index].samples_per_frame;
    }
  }
};

class PackedFile : public SignalFile {
 public:
  PackedFile(const Header& header, size_t signal, const Packing& packing)
      : file_(header.path_of(header.signals[signal])),
        line_(header.signals[signal]),
        place_(header, signal),
        packing_(packing),
        sum_(line_.initial) {}

  uint64_t frames() const override {
    const uint64_t bytes = file_.size() - std::min(line_.offset, file_.size());
    return bytes * packing_.group_samples / packing_.group_bytes / place_.frame_samples;
  }

  std::vector<double> read(uint64_t count) override {
    std::vector<double> values;
    values.reserve(count * line_.samples_per_frame);
    for (const uint64_t end = frame_ + count; frame_ < end; ++frame_) {
      const uint64_t first = frame_ * place_.frame_samples + place_.first_sample;
      for (uint64_t index = first; index < first + line_.samples_per_frame; ++index) {
        const int32_t value = sample_at(index);
        values.push_back(line_.format == differences_format ? sum_ += value
                                                            : valid_or_nan(value, packing_.bits));
      }
    }
    return values;
  }

 private:
  int32_t sample_at(uint64_t index) {
    constexpr size_t buffer_groups = 16'384;
    const uint64_t offset = line_.offset + index / packing_.group_samples * packing_.group_bytes;
    if (offset >= buffer_offset_ + buffer_.size()) {
      buffer_offset_ = offset;
      buffer_ = file_.read_some(offset, buffer_groups * packing_.group_bytes);
      if (buffer_.empty()) throw file_.bad_data("the file was cut short while it was read");
    }
    const size_t at = offset - buffer_offset_;
    uint32_t group = 0;  // the last may be incomplete
    std::memcpy(&group, &buffer_[at], std::min(packing_.group_bytes, buffer_.size() - at));
    return signed_bits(packing_.sample(group, index % packing_.group_samples), packing_.bits);
  }

  SeekableFile file_;
  SignalLine line_;
  Place place_;
  const Packing& packing_;
  double sum_;
  uint64_t frame_ = 0;
  Bytes buffer_;
  uint64_t buffer_offset_ = 0;
};

// Each signal is a channel of the sound.
class FlacFile : public SignalFile {
 public:
  FlacFile(const Header& header, size_t signal)
      : file_(header.path_of(header.signals[signal])),
        line_(header.signals[signal]),
        place_(header, signal) {
    if (as_text(file_.read_some(0, 4)) == "fLaC") {
      sound_.reset(sf_open(file_.path().c_str(), SFM_READ, &info_));
    }
    const int subtype = info_.format & SF_FORMAT_SUBMASK;
    stored_bits_ = subtype == SF_FORMAT_PCM_24 ? 24 : subtype == SF_FORMAT_PCM_16 ? 16 : 8;
    if (!sound_ || static_cast<size_t>(info_.channels) != place_.signals ||
        (line_.offset > 0 &&
         sf_seek(sound_.get(), static_cast<sf_count_t>(line_.offset), SEEK_SET) < 0)) {
      throw file_.bad_data(fmt::format(
          "it is not the FLAC file of {} signals that its header describes; copy both again",
          place_.signals));
    }
  }

  uint64_t frames() const override {
    const auto samples = static_cast<uint64_t>(info_.frames);
    return (samples - std::min(line_.offset, samples)) / line_.samples_per_frame;
  }

  std::vector<double> read(uint64_t count) override {
    std::vector<double> values(count * line_.samples_per_frame);
    std::vector<int> rows(values.size() * place_.signals);
    if (sf_readf_int(sound_.get(), rows.data(), std::ssize(values)) != std::ssize(values)) {
      throw file_.bad_data("the FLAC data is cut short or damaged; copy the file again");
    }
    for (size_t index = 0; index < values.size(); ++index) {
      // libsndfile puts a sample in the highest bits.
      const int32_t value = rows[index * place_.signals + place_.signal] >> (32 - stored_bits_);
      values[index] = valid_or_nan(value, line_.format % 100);
    }
    return values;
  }

 private:
  SeekableFile file_;
  SignalLine line_;
  Place place_;
  SF_INFO info_{};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound_{nullptr, sf_close};
  int stored_bits_ = 0;
};

}  // namespace

std::unique_ptr<SignalFile> open_signal_file(const Header& header, size_t signal) {
  const SignalLine& line = header.signals[signal];
  std::error_code ignored;
  if (!exists(header.path_of(line), ignored)) {
    throw Error(Error::Kind::not_found,
                about(header.path, fmt::format("its samples are in {}, which is missing; put that "
                                               "file beside the header",
                                               printable(line.file))));
  }
  if (line.format == 508 || line.format == 516 || line.format == 524) {
    return std::make_unique<FlacFile>(header, signal);
  }
  const auto* packing = std::ranges::find(packings, line.format, &Packing::format);
  if (packing != packings.end()) return std::make_unique<PackedFile>(header, signal, *packing);
  throw Error(Error::Kind::bad_data,
              about(header.path, fmt::format("{} is no WFDB signal format; correct the header, or "
                                             "copy it again",
                                             line.format)));
}

}  // namespace vitals::wfdb
