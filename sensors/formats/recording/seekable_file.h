#pragma once

#include <filesystem>
#include <string_view>

#include "pipeline/core/error.h"
#include "sensors/core/bytes.h"
#include "sensors/transport/io/descriptor.h"

namespace vitals {

// A file that is read at any place, for formats whose header says where things are.
class SeekableFile {
 public:
  // Throws Error, also for a pipe, as does a failed read.
  explicit SeekableFile(std::filesystem::path path);

  // The `count` bytes at `offset`, or as many of them as the file has.
  Bytes read_some(uint64_t offset, size_t count) const;
  // Throws Error unless the file has them all.
  Bytes read(uint64_t offset, size_t count) const;

  uint64_t size() const { return size_; }
  const std::filesystem::path& path() const { return path_; }
  Error bad_data(std::string_view text) const;

 private:
  std::filesystem::path path_;
  Descriptor file_;
  uint64_t size_ = 0;
};

}  // namespace vitals
