#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

#include "pipeline/core/error.h"
#include "sensors/core/bytes.h"

namespace vitals {

// A file or pipe, read once from start to end, with a look ahead.
class InputFile {
 public:
  // Throws Error, as does a failed read.
  explicit InputFile(const std::filesystem::path& path);

  // The next `count` bytes, or all that are left. Valid until the next peek().
  ByteView peek(size_t count);
  // Passes over bytes that were peeked at.
  void skip(size_t count);

  uint64_t offset() const { return offset_; }
  // 0 for a pipe.
  uint64_t size() const { return size_; }
  // From 0 to 1.
  double progress() const;
  const std::filesystem::path& path() const { return path_; }

  // "PATH: text"
  std::string about(std::string_view text) const;
  Error bad_data(std::string_view text) const { return {Error::Kind::bad_data, about(text)}; }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, Close> file_;
  Bytes buffer_;
  size_t position_ = 0;
  uint64_t offset_ = 0;
  uint64_t size_ = 0;
};

// "PATH: text"
std::string about(const std::filesystem::path& path, std::string_view text);
// `cause` is an error number.
Error unopenable(const std::filesystem::path& path, int cause);

}  // namespace vitals
