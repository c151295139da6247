#include "sensors/formats/recording/input_file.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fmt/format.h>

#include "pipeline/core/printable.h"

namespace vitals {

std::string about(const std::filesystem::path& path, std::string_view text) {
  return fmt::format("{}: {}", printable(path.string(), 1000), text);
}

Error unopenable(const std::filesystem::path& path, int cause) {
  return {cause == ENOENT ? Error::Kind::not_found : Error::Kind::unavailable,
          about(path, "cannot open: " + std::generic_category().message(cause))};
}

InputFile::InputFile(const std::filesystem::path& path)
    : path_(path), file_(std::fopen(path.c_str(), "rbe")) {
  if (!file_) throw unopenable(path, errno);
  std::error_code not_regular;
  const auto size = std::filesystem::file_size(path, not_regular);
  size_ = not_regular ? 0 : size;
}

ByteView InputFile::peek(size_t count) {
  constexpr size_t smallest_read = 65536;
  if (buffer_.size() - position_ < count && std::feof(file_.get()) == 0) {
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<ptrdiff_t>(position_));
    position_ = 0;
    const size_t held = buffer_.size();
    buffer_.resize(held + std::max(count, smallest_read));
    buffer_.resize(held + std::fread(&buffer_[held], 1, buffer_.size() - held, file_.get()));
    if (std::ferror(file_.get()) != 0) {
      throw Error(Error::Kind::unavailable,
                  about("cannot read: " + std::generic_category().message(errno)));
    }
  }
  return ByteView(buffer_).subspan(position_, std::min(count, buffer_.size() - position_));
}

void InputFile::skip(size_t count) {
  position_ += count;
  offset_ += count;
}

double InputFile::progress() const {
  return size_ == 0 ? 0 : std::min(1.0, static_cast<double>(offset_) / static_cast<double>(size_));
}

std::string InputFile::about(std::string_view text) const { return vitals::about(path_, text); }

}  // namespace vitals
