#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sensors/core/bytes.h"
#include "sensors/transport/io/descriptor.h"

// Buffered capture through the kernel's Industrial I/O interface.
namespace vitals::iio {

// Where one channel lies in a scan.
struct Element {
  bool is_big_endian = false;
  bool is_signed = false;
  unsigned bits = 0;
  unsigned storage_bytes = 0;
  unsigned shift = 0;
  size_t offset = 0;

  // From a type such as "be:u18/32>>8". Throws Error.
  static Element parse(const std::string& type);
  double read(ByteView scan) const;
};

// The folder of the device called `name`; `number` is needed if there are several. Throws Error,
// which lists the devices that there are.
std::filesystem::path find_device(const std::filesystem::path& root, std::string_view name,
                                  std::optional<unsigned> number);

// Has the device stream `channels`, such as "in_intensity_ir", for as long as this object lasts.
class Capture {
 public:
  // Throws Error, which says what to do.
  Capture(const std::filesystem::path& root, std::filesystem::path folder,
          const std::vector<std::string>& channels);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  Descriptor take_stream() { return std::move(stream_); }
  // A stand-in's stream is a pipe.
  bool is_stand_in() const { return is_stand_in_; }
  // In the order asked for.
  const Element& element(size_t index) const { return elements_.at(index); }
  size_t scan_bytes() const { return scan_bytes_; }

 private:
  void select(const std::vector<std::string>& channels);

  std::filesystem::path folder_;
  Descriptor stream_;
  bool is_stand_in_ = false;
  std::vector<Element> elements_;
  size_t scan_bytes_ = 0;
};

}  // namespace vitals::iio
