#include "clients/ctl/remote/local_files.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>

#include "sensors/files/input_file.h"

namespace vitals::remote {
namespace {

constexpr size_t largest_small_file = 1 << 20;
constexpr size_t longest_token = 1000;

Error unwritable(const std::filesystem::path& path) {
  if (errno == EEXIST) {
    return {Error::Kind::already_exists,
            about(path, "it exists; remove it, or choose another name")};
  }
  return {Error::Kind::failed_precondition,
          about(path, "cannot write it: " + std::generic_category().message(errno))};
}

}  // namespace

std::string read_small_file(const std::filesystem::path& path) {
  InputFile file(path);
  const std::string_view text = as_text(file.peek(largest_small_file + 1));
  if (text.size() > largest_small_file) throw file.bad_data("it is over the limit of 1 MiB");
  return std::string(text);
}

std::string read_token(const std::filesystem::path& path) {
  std::string text = read_small_file(path);
  for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    if (text.starts_with(mark)) text.erase(0, mark.size());
  }
  std::erase(text, '\0');  // a token is ASCII, so this is all there is to UTF-16
  constexpr std::string_view blanks = " \t\r\n\x1A";
  text.erase(0, text.find_first_not_of(blanks));
  text.erase(text.find_last_not_of(blanks) + 1);
  const auto is_visible = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (!text.empty() && text.size() <= longest_token && std::ranges::all_of(text, is_visible)) {
    return text;
  }
  throw invalid_argument(about(path, "a token file holds one word, and nothing else"));
}

NewFile::NewFile(std::filesystem::path path, Readers readers)
    : path_(std::move(path)),
      file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                 readers == Readers::owner ? 0600 : 0644)) {
  if (!file_) throw unwritable(path_);
}

NewFile::~NewFile() {
  if (!kept_) unlink(path_.c_str());
}

void NewFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw unwritable(path_);
    if (written > 0) bytes.remove_prefix(written);
  }
}

}  // namespace vitals::remote
