#include "sensors/formats/recording/seekable_file.h"

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>

#include "sensors/formats/recording/input_file.h"

namespace vitals {

// Without O_NONBLOCK, opening a pipe would wait for a writer.
SeekableFile::SeekableFile(std::filesystem::path path)
    : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat status{};
  if (!file_ || fstat(file_.get(), &status) != 0) throw unopenable(path_, errno);
  if (!S_ISREG(status.st_mode)) {
    throw bad_data("this format cannot be read from a pipe; save it as a file first");
  }
  size_ = static_cast<uint64_t>(status.st_size);
}

Bytes SeekableFile::read_some(uint64_t offset, size_t count) const {
  Bytes bytes(std::min<uint64_t>(count, size_ - std::min(offset, size_)));
  size_t filled = 0;
  while (filled < bytes.size()) {
    const ssize_t got = TEMP_FAILURE_RETRY(pread(file_.get(), &bytes[filled], bytes.size() - filled,
                                                 static_cast<off_t>(offset + filled)));
    if (got == 0) break;
    if (got < 0) {
      throw Error(Error::Kind::unavailable,
                  about(path_, "cannot read: " + std::generic_category().message(errno)));
    }
    filled += static_cast<size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

Bytes SeekableFile::read(uint64_t offset, size_t count) const {
  Bytes bytes = read_some(offset, count);
  if (bytes.size() < count) throw bad_data("the file is cut short; copy it again");
  return bytes;
}

Error SeekableFile::bad_data(std::string_view text) const {
  return {Error::Kind::bad_data, about(path_, text)};
}

}  // namespace vitals
