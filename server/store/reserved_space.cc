#include "server/store/reserved_space.h"

#include <cstdio>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>

#include "sensors/transport/io/files.h"

namespace vitals {
namespace {

constexpr size_t room_to_grow_bytes = 2 << 20;

Descriptor open_reserve(const std::filesystem::path& path, int flags = 0) {
  return Descriptor(
      open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOFOLLOW | flags, S_IRUSR | S_IWUSR));
}

bool overwrite(const std::filesystem::path& path,
               const std::function<std::string(size_t)>& content) {
  const Descriptor file = open_reserve(path);
  struct stat status{};
  if (fstat(file.get(), &status) != 0) return false;
  const std::string bytes = content(status.st_size);
  return write(file.get(), bytes.data(), bytes.size()) == std::ssize(bytes) &&
         fsync(file.get()) == 0;
}

}  // namespace

ReservedSpace::ReservedSpace(std::filesystem::path file)
    : file_(std::move(file)),
      first_(file_.parent_path() / "reserve-1"),
      second_(file_.parent_path() / "reserve-2") {}

void ReservedSpace::keep_for(size_t bytes) const {
  for (const std::filesystem::path* path : {&first_, &second_}) {
    fallocate(open_reserve(*path, O_CREAT).get(), FALLOC_FL_KEEP_SIZE, 0,
              static_cast<off_t>(bytes + room_to_grow_bytes));
  }
}

bool ReservedSpace::replace_file(const std::function<std::string(size_t)>& content) const {
  const std::filesystem::path& draft = is_absent(first_) ? second_ : first_;
  const unsigned how = draft == second_ && !is_absent(file_) ? RENAME_EXCHANGE : 0;
  const bool is_replaced = overwrite(draft, content) &&
                           renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, file_.c_str(), how) == 0;
  fsync(Descriptor(open(file_.parent_path().c_str(), O_RDONLY | O_CLOEXEC)).get());
  // What is left there may name a patient whose identity is later erased.
  overwrite(draft, [](size_t bytes) { return std::string(bytes, '\0'); });
  return is_replaced;
}

}  // namespace vitals
