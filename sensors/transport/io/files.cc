#include "sensors/transport/io/files.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

namespace fs = std::filesystem;

Error failure(std::string_view verb, const fs::path& path) {
  return {Error::Kind::unavailable, fmt::format("cannot {} {}: {}", verb, path.string(),
                                                std::generic_category().message(errno))};
}

}  // namespace

Descriptor create_file(const fs::path& path) {
  Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR));
  if (!file) throw failure("write", path);
  return file;
}

void write_all(const Descriptor& file, std::string_view bytes, const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(file.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw failure("write", path);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void replace_file(const fs::path& path, std::string_view content) {
  const fs::path draft = path.string() + ".new";
  const Descriptor file = create_file(draft);
  write_all(file, content, draft);
  if (fsync(file.get()) != 0 || std::rename(draft.c_str(), path.c_str()) != 0) {
    throw failure("write", path);
  }
  const Descriptor folder(open(path.parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  fsync(folder.get());
}

std::string read_whole_file(const fs::path& path) {
  std::error_code problem;
  const uintmax_t size = fs::file_size(path, problem);
  errno = problem.value();
  std::string content(problem ? 0 : size, '\0');
  if (problem || !std::ifstream(path, std::ios::binary).read(content.data(), std::ssize(content))) {
    throw failure("read", path);
  }
  return content;
}

bool is_absent(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored).type() == fs::file_type::not_found;
}

std::vector<fs::path> files_starting_with(const fs::path& start) {
  std::vector<fs::path> found;
  if (is_absent(start.parent_path())) return found;
  std::error_code problem;
  for (fs::directory_iterator entry(start.parent_path(), problem), end; !problem && entry != end;
       entry.increment(problem)) {
    if (entry->path().filename().string().starts_with(start.filename().string())) {
      found.push_back(entry->path());
    }
  }
  errno = problem.value();
  if (problem) throw failure("list", start.parent_path());
  std::ranges::sort(found);
  return found;
}

std::string unused_name(const std::string& wanted) {
  std::string name = wanted;
  std::error_code ignored;
  for (int number = 2; fs::exists(name, ignored); ++number) {
    name = fmt::format("{}.{}", wanted, number);
  }
  return name;
}

void check_private(const fs::path& path) {
  const fs::perms shared = fs::perms::group_all | fs::perms::others_all;
  if ((fs::status(path).permissions() & shared) == fs::perms::none) return;
  throw invalid_argument(fmt::format("others have access to it; run chmod 600 {}", path.string()));
}

}  // namespace vitals
