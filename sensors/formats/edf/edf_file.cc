#include "sensors/formats/edf/edf_file.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/edf/annotations.h"
#include "sensors/formats/edf/header.h"

namespace vitals::edf {
namespace {

class EdfFile : public channels::ChannelFile {
 public:
  EdfFile(const std::filesystem::path& path, const WarningHandler& warn)
      : file_(path),
        header_(read_header(file_, warn)),
        description_{.path = path, .format = header_.format, .start_time = header_.start_time} {
    if (header_.signals.empty()) {
      throw file_.bad_data("it holds annotations, but no signal; name the recording itself");
    }
    for (const SignalHeader& signal : header_.signals) {
      description_.channels.push_back(signal.channel);
    }
    first_onset_s_ = stated_onset_s(0).value_or(0);
    if (description_.start_time) description_.start_time->time_s += first_onset_s_;
    description_.duration_s = onset_s(header_.records - 1) + header_.record_s;
    if (description_.duration_s > channels::longest_recording_s) {
      throw file_.bad_data(fmt::format("it claims to last {:.4g} days; export the file again",
                                       description_.duration_s / 86'400));
    }
    if (header_.is_from_vitalsd) find_gaps();
  }

  const channels::Description& description() const override { return description_; }

  std::unique_ptr<channels::ChannelReader> read(size_t channel) const override {
    const SignalHeader& signal = header_.signals.at(channel);
    if (signal.gain) return std::make_unique<Reader>(*this, signal);
    throw file_.bad_data(
        fmt::format("the header gives channel '{}' no usable minimum and maximum; export the file "
                    "again",
                    printable(signal.channel.label)));
  }

 private:
  class Reader : public channels::ChannelReader {
   public:
    Reader(const EdfFile& edf, const SignalHeader& signal) : edf_(edf), signal_(signal) {}

    std::optional<channels::Samples> next() override {
      if (record_ == edf_.header_.records) return std::nullopt;
      const double onset_s = edf_.onset_s(record_);
      // Onsets are rounded, so records may seem to overlap by a little.
      const double slack_s = std::min(0.01, edf_.header_.record_s / 2);
      if (onset_s < end_s_ - slack_s || onset_s >= edf_.description_.duration_s) {
        throw edf_.file_.bad_data(
            fmt::format("record {} starts at {:g} s, which is out of order; export the file again",
                        record_ + 1, onset_s));
      }
      end_s_ = onset_s + edf_.header_.record_s;
      return edf_.samples_of(signal_, record_++, onset_s);
    }

   private:
    const EdfFile& edf_;
    const SignalHeader& signal_;
    uint64_t record_ = 0;
    double end_s_ = 0;
  };

  std::vector<Annotation> annotations_in(uint64_t record) const {
    constexpr size_t most_bytes = 65'536;
    if (!header_.annotations) return {};
    return parse_annotations(as_text(
        file_.read(header_.offset_of(*header_.annotations, record),
                   std::min(header_.annotations->samples * header_.sample_bytes, most_bytes))));
  }

  std::optional<double> stated_onset_s(uint64_t record) const {
    const std::vector<Annotation> annotations = annotations_in(record);
    if (annotations.empty() || !annotations.front().text.empty() ||
        std::abs(annotations.front().onset_s) > channels::longest_recording_s) {
      return std::nullopt;
    }
    return annotations.front().onset_s;
  }

  // From the first sample.
  double onset_s(uint64_t record) const {
    if (!header_.is_discontinuous) return static_cast<double>(record) * header_.record_s;
    const auto stated_s = stated_onset_s(record);
    if (stated_s >= first_onset_s_) return *stated_s - first_onset_s_;
    throw file_.bad_data(
        fmt::format("it is discontinuous, but record {} has no usable time; export the file again",
                    record + 1));
  }

  // EDF has no missing value, so `vitalsctl export` marks its gaps with annotations.
  void find_gaps() {
    constexpr size_t most_gaps = 100'000;
    for (uint64_t record = 0; record < header_.records && gaps_.size() < most_gaps; ++record) {
      for (const Annotation& annotation : annotations_in(record)) {
        if (annotation.text != "No data") continue;
        const double start_s = annotation.onset_s - first_onset_s_;
        gaps_.emplace_back(start_s, start_s + annotation.duration_s);
      }
    }
    std::ranges::sort(gaps_);
  }

  bool is_in_gap(double time_s) const {
    constexpr double rounding_s = 2e-4;  // annotations are written in steps of 0.1 ms
    time_s += rounding_s;
    const auto after = std::ranges::upper_bound(gaps_, time_s, {}, &Span::first);
    return after != gaps_.begin() && time_s < std::prev(after)->second;
  }

  channels::Samples samples_of(const SignalHeader& signal, uint64_t record, double start_s) const {
    const size_t width = header_.sample_bytes;
    const Bytes bytes = file_.read(header_.offset_of(signal, record), signal.samples * width);
    channels::Samples samples{start_s, std::vector<double>(signal.samples)};
    for (size_t index = 0; index < signal.samples; ++index) {
      const int32_t digital =
          width == 2 ? load<int16_t>(bytes, 2 * index) : load_int24(bytes, 3 * index);
      const bool is_missing = !gaps_.empty() && is_in_gap(start_s + static_cast<double>(index) /
                                                                        signal.channel.rate_hz);
      samples.values[index] = is_missing ? NAN : *signal.gain * digital + signal.bias;
    }
    return samples;
  }

  using Span = std::pair<double, double>;

  SeekableFile file_;
  Header header_;
  channels::Description description_;
  double first_onset_s_ = 0;  // from the time in the header
  std::vector<Span> gaps_;
};

}  // namespace

std::shared_ptr<const channels::ChannelFile> open_file(const std::filesystem::path& path,
                                                       const WarningHandler& warn) {
  return std::make_shared<const EdfFile>(path, warn);
}

}  // namespace vitals::edf
