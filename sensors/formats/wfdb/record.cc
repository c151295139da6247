#include "sensors/formats/wfdb/record.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/input_file.h"
#include "sensors/formats/wfdb/header.h"
#include "sensors/formats/wfdb/signal_file.h"

namespace vitals::wfdb {
namespace {

namespace fs = std::filesystem;

bool has_samples(const SignalLine& signal) { return signal.file != no_file && signal.format != 0; }

std::optional<Header> header_if_sound(const fs::path& path) {
  try {
    return read_header(path);
  } catch (const Error&) {
    return std::nullopt;
  }
}

// One signal of one segment, in physical units.
class SegmentReader {
 public:
  SegmentReader(const Header& header, size_t signal, uint64_t frames)
      : line_(header.signals[signal]), file_(open_signal_file(header, signal)) {
    if (file_->frames() < frames) {
      throw Error(
          Error::Kind::bad_data,
          about(header.path_of(line_),
                fmt::format("the file is cut short: {} promises {} samples a signal, but it holds "
                            "{}; copy it again, or correct the header",
                            printable(header.path.filename().string()), frames, file_->frames())));
    }
    // With a skew, the signal ends early.
    frames_ =
        std::min(frames, file_->frames() - std::min<uint64_t>(line_.skew_frames, file_->frames()));
  }

  uint64_t frames_read() const { return read_; }

  // Empty at the end.
  std::vector<double> next() {
    const uint64_t block = std::max(1U, 4096 / line_.samples_per_frame);
    if (read_ == frames_) return {};
    for (uint64_t early = read_ == 0 ? line_.skew_frames : 0; early > 0;) {
      early -= file_->read(std::min(early, block)).size() / line_.samples_per_frame;
    }
    const uint64_t count = std::min(block, frames_ - read_);
    read_ += count;
    std::vector<double> values = file_->read(count);
    for (double& value : values) value = (value - line_.baseline) / line_.gain;
    return values;
  }

 private:
  SignalLine line_;
  std::unique_ptr<SignalFile> file_;
  uint64_t frames_ = 0;
  uint64_t read_ = 0;
};

// An ordinary record is taken as its own only segment.
class Record : public channels::ChannelFile {
 public:
  explicit Record(const fs::path& path)
      : header_(read_header(path)),
        layout_(read_layout()),
        segments_(header_.segments),
        description_{.path = path, .format = "WFDB", .start_time = header_.start_time} {
    if (layout_.signals.empty()) {
      throw flaw("the record has no signals; name the header of one that has");
    }
    for (const SignalLine& signal : layout_.signals) {
      description_.channels.push_back(
          {signal.label, signal.unit, header_.frame_rate_hz * signal.samples_per_frame});
    }
    if (segments_.empty()) segments_.push_back({.frames = own_frames()});
    double frames = 0;
    for (const SegmentLine& segment : segments_) frames += static_cast<double>(segment.frames);
    if (header_.frames > 0 && frames != static_cast<double>(header_.frames)) {
      throw flaw(fmt::format("it promises {} samples, but its segments have {:.0f}; copy it again",
                             header_.frames, frames));
    }
    description_.duration_s = frames / header_.frame_rate_hz;
  }

  const channels::Description& description() const override { return description_; }

  std::unique_ptr<channels::ChannelReader> read(size_t channel) const override {
    // A file that is missing or cut short is found now, and not after hours of readings.
    for (const SegmentLine& segment : segments_) open_segment(segment, channel);
    if (description_.duration_s > channels::longest_recording_s ||
        description_.channels[channel].rate_hz > channels::fastest_channel_hz) {
      throw flaw(fmt::format("it claims to last {:.4g} days at {:g} Hz; correct the header",
                             description_.duration_s / 86'400,
                             description_.channels[channel].rate_hz));
    }
    return std::make_unique<Reader>(*this, channel);
  }

 private:
  class Reader : public channels::ChannelReader {
   public:
    Reader(const Record& record, size_t channel) : record_(record), channel_(channel) {}

    std::optional<channels::Samples> next() override {
      while (segment_ < record_.segments_.size()) {
        const SegmentLine& segment = record_.segments_[segment_];
        if (!reader_) reader_ = record_.open_segment(segment, channel_);
        if (reader_) {
          const auto frame = static_cast<double>(first_frame_ + reader_->frames_read());
          channels::Samples samples{frame / record_.header_.frame_rate_hz, reader_->next()};
          if (!samples.values.empty()) return samples;
        }
        reader_.reset();
        first_frame_ += segment.frames;
        ++segment_;
      }
      return std::nullopt;
    }

   private:
    const Record& record_;
    size_t channel_;
    size_t segment_ = 0;
    uint64_t first_frame_ = 0;  // of that segment
    std::optional<SegmentReader> reader_;
  };

  Error flaw(std::string_view text) const {
    return {Error::Kind::bad_data, about(header_.path, text)};
  }

  Header header_of(const SegmentLine& segment) const {
    std::error_code ignored;
    if (exists(header_.path_of(segment), ignored)) return read_header(header_.path_of(segment));
    throw flaw(
        fmt::format("the header of its segment {} is missing; put all of the record's files "
                    "in one folder",
                    printable(segment.name)));
  }

  Header read_layout() const {
    for (const SegmentLine& segment : header_.segments) {
      if (segment.name != no_file) return header_of(segment);
    }
    return header_;
  }

  uint64_t own_frames() const {
    const auto stored = std::ranges::find_if(header_.signals, has_samples);
    if (header_.frames > 0 || stored == header_.signals.end()) return header_.frames;
    return open_signal_file(header_, stored - header_.signals.begin())->frames();
  }

  // Empty if the segment lacks the channel.
  std::optional<SegmentReader> open_segment(const SegmentLine& segment, size_t channel) const {
    if (segment.name == no_file || segment.frames == 0) return std::nullopt;
    const Header own = header_.segments.empty() ? header_ : header_of(segment);
    const SignalLine& wanted = layout_.signals[channel];
    // A first segment without samples lists all signals, of which each later one has some.
    const size_t index = segments_.front().frames > 0
                             ? channel
                             : std::ranges::find(own.signals, wanted.label, &SignalLine::label) -
                                   own.signals.begin();
    if (index >= own.signals.size() || !has_samples(own.signals[index])) return std::nullopt;
    if (own.signals[index].samples_per_frame != wanted.samples_per_frame) {
      throw flaw(fmt::format("'{}' has another rate in segment {}; read that segment by itself",
                             printable(wanted.label), printable(segment.name)));
    }
    return SegmentReader(own, index, segment.frames);
  }

  Header header_;
  Header layout_;  // the one that lists the signals
  std::vector<SegmentLine> segments_;
  channels::Description description_;
};

}  // namespace

std::optional<fs::path> find_header(const fs::path& path) {
  std::error_code ignored;
  if (path.extension() == ".hea" || path.extension() == ".HEA") return path;
  if (!exists(path, ignored)) {
    const fs::path header = path.string() + ".hea";
    return exists(header, ignored) ? std::optional(header) : std::nullopt;
  }
  if (path.extension() != ".dat" && path.extension() != ".mat") return std::nullopt;
  // The files of a record with several have its name and a few more letters.
  for (std::string name = path.stem(); !name.empty(); name.pop_back()) {
    fs::path candidate = path.parent_path() / (name + ".hea");
    if (!exists(candidate, ignored)) continue;
    const std::optional<Header> header = header_if_sound(candidate);
    if (header
            ? std::ranges::count(header->signals, path.filename().string(), &SignalLine::file) > 0
            : name == path.stem()) {
      return candidate;
    }
  }
  return std::nullopt;
}

std::vector<fs::path> parts_of(const fs::path& header) {
  std::vector<fs::path> parts;
  const auto add_signal_files = [&](const Header& record) {
    for (const SignalLine& signal : record.signals) parts.push_back(record.path_of(signal));
  };
  const Header record = header_if_sound(header).value_or(Header{});
  add_signal_files(record);
  for (const SegmentLine& segment : record.segments) {
    parts.push_back(record.path_of(segment));
    add_signal_files(header_if_sound(parts.back()).value_or(Header{}));
  }
  return parts;
}

std::shared_ptr<const channels::ChannelFile> open_record(const fs::path& header) {
  return std::make_shared<const Record>(header);
}

}  // namespace vitals::wfdb
