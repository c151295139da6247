#include "sensors/drivers/max30102/iio_device.h"

#include <algorithm>
#include <bit>
#include <fstream>
#include <map>
#include <sstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::iio {
namespace {

namespace fs = std::filesystem;

Error unavailable(const std::string& message) { return {Error::Kind::unavailable, message}; }

Error failure(const fs::path& path, int cause) {
  const std::string name = printable(path.string(), 200);
  if (cause == EACCES || cause == EPERM) {
    return unavailable(fmt::format(
        "no permission for {}; give this user the device's folder and node with a udev rule",
        name));
  }
  if (cause == EBUSY || cause == EWOULDBLOCK) {
    return unavailable(fmt::format("{} is in use by another program or sensor", name));
  }
  return unavailable(fmt::format("cannot use {}: {}; check the chip's wiring and `dmesg`", name,
                                 std::generic_category().message(cause)));
}

std::string read_attribute(const fs::path& path) {
  std::string text;
  std::getline(std::ifstream(path), text);
  return text;
}

// It never creates a file.
bool try_write(const fs::path& path, std::string_view text) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_TRUNC | O_NOFOLLOW | O_CLOEXEC));
  return file && write(file.get(), text.data(), text.size()) == std::ssize(text);
}

void write_attribute(const fs::path& path, std::string_view text) {
  if (!try_write(path, text)) throw failure(path, errno);
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> paths;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    paths.push_back(entry->path());
  }
  std::ranges::sort(paths);
  return paths;
}

size_t aligned(size_t offset, size_t size) { return (offset + size - 1) / size * size; }

}  // namespace

Element Element::parse(const std::string& type) {
  Element element{.is_big_endian = type.starts_with("be:"),
                  .is_signed = type.size() > 3 && type[3] == 's'};
  std::istringstream rest(type.substr(std::min<size_t>(4, type.size())));
  unsigned storage_bits = 0;
  std::string marks(3, ' ');
  rest >> element.bits >> marks[0] >> storage_bits >> marks[1] >> marks[2] >> element.shift;
  element.storage_bytes = storage_bits / 8;
  if (!rest || marks != "/>>" || !(element.is_big_endian || type.starts_with("le:")) ||
      !std::has_single_bit(storage_bits) || storage_bits < 8 || storage_bits > 64 ||
      element.bits == 0 || element.bits > 32 || element.shift > 63 ||
      element.bits + element.shift > storage_bits) {
    throw Error(Error::Kind::bad_data,
                fmt::format("the kernel gives samples of the unknown type '{}'", printable(type)));
  }
  return element;
}

double Element::read(ByteView scan) const {
  uint64_t word = 0;
  for (size_t i = 0; i < storage_bytes; ++i) {
    word = word << 8 | scan[offset + (is_big_endian ? i : storage_bytes - 1 - i)];
  }
  const uint64_t span = uint64_t{1} << bits;
  const uint64_t value = (word >> shift) % span;
  return static_cast<double>(value) -
         (is_signed && value >= span / 2 ? static_cast<double>(span) : 0);
}

fs::path find_device(const fs::path& root, std::string_view name, std::optional<unsigned> number) {
  std::vector<fs::path> matches;
  std::vector<std::string> listing;
  for (const fs::path& folder : entries_of(root / "sys/bus/iio/devices")) {
    const std::string node = folder.filename();
    if (!node.starts_with("iio:device")) continue;
    const std::string own_name = read_attribute(folder / "name");
    listing.push_back(fmt::format("{} ({})", printable(node), printable(own_name)));
    if (own_name == name && (!number || node == fmt::format("iio:device{}", *number))) {
      matches.push_back(folder);
    }
  }
  if (matches.size() == 1) return matches.front();
  if (listing.empty()) listing.emplace_back("none");
  throw unavailable(
      fmt::format("{} {} among the IIO devices: {}; {}", matches.empty() ? "no" : "more than one",
                  name, fmt::join(listing, ", "),
                  matches.empty() && !number ? "load its device-tree overlay, with an interrupt pin"
                                             : "set `device_number` to the right one"));
}

Capture::Capture(const fs::path& root, fs::path folder, const std::vector<std::string>& channels)
    : folder_(std::move(folder)) {
  // The node comes first, so that a device which another program is using keeps its settings.
  const fs::path node = root / "dev" / folder_.filename();
  stream_ = Descriptor(open(node.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (!stream_ || flock(stream_.get(), LOCK_EX | LOCK_NB) != 0) throw failure(node, errno);
  std::error_code ignored;
  is_stand_in_ = !is_character_file(node, ignored);
  write_attribute(folder_ / "buffer/enable", "0");
  select(channels);
  // The default is 2, and a full buffer drops scans without a word.
  write_attribute(folder_ / "buffer/length", "1024");
  write_attribute(folder_ / "buffer/enable", "1");
}

// This is what puts the LEDs out.
Capture::~Capture() { try_write(folder_ / "buffer/enable", "0"); }

void Capture::select(const std::vector<std::string>& channels) {
  const fs::path folder = folder_ / "scan_elements";
  for (const fs::path& file : entries_of(folder)) {
    if (file.string().ends_with("_en")) write_attribute(file, "0");
  }
  std::map<int, size_t> by_place;
  for (const std::string& channel : channels) {
    int place = 0;
    if (!(std::ifstream(folder / (channel + "_index")) >> place)) {
      throw unavailable(fmt::format("this chip has no {}; choose another `led`", channel));
    }
    write_attribute(folder / (channel + "_en"), "1");
    by_place[place] = elements_.size();
    elements_.push_back(Element::parse(read_attribute(folder / (channel + "_type"))));
  }
  size_t widest = 1;
  for (const auto& [place, index] : by_place) {
    Element& element = elements_[index];
    element.offset = aligned(scan_bytes_, element.storage_bytes);
    scan_bytes_ = element.offset + element.storage_bytes;
    widest = std::max<size_t>(widest, element.storage_bytes);
  }
  scan_bytes_ = aligned(scan_bytes_, widest);
}

}  // namespace vitals::iio
