// Preloaded into a program, it makes the disk fail as the folder $VITALS_DISK_FAULTS says:
//   full  While this file is there, no file gets another block, even if one has just been freed.
//   slow  While this file is there, each sync takes as many milliseconds as the file has bytes.
// Standard output and error are spared, since under systemd they are not files.

#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <optional>
#include <string>
#include <thread>

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

namespace {

constexpr off_t stat_block_bytes = 512;

std::optional<off_t> size_of_fault(const char* name) {
  static const char* const folder = secure_getenv("VITALS_DISK_FAULTS");
  struct stat file{};
  if (folder == nullptr || stat((std::string(folder) + "/" + name).c_str(), &file) != 0) return {};
  return file.st_size;
}

// Sets errno if so. With no offset, it is the file's own.
bool lacks_space(int descriptor, size_t bytes, std::optional<off_t> offset = {}) {
  struct stat file{};
  if (descriptor <= STDERR_FILENO || fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode)) {
    return false;
  }
  const off_t end = offset.value_or(lseek(descriptor, 0, SEEK_CUR)) + static_cast<off_t>(bytes);
  if (end <= file.st_blocks * stat_block_bytes || !size_of_fault("full")) return false;
  errno = ENOSPC;
  return true;
}

int sync_slowly(long call, int descriptor) {
  std::this_thread::sleep_for(std::chrono::milliseconds(size_of_fault("slow").value_or(0)));
  return static_cast<int>(syscall(call, descriptor));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved
extern "C" {

ssize_t write(int descriptor, const void* data, size_t bytes) {
  return lacks_space(descriptor, bytes) ? -1 : syscall(SYS_write, descriptor, data, bytes);
}

ssize_t writev(int descriptor, const iovec* parts, int count) {
  size_t bytes = 0;
  for (int i = 0; i < count; ++i) bytes += parts[i].iov_len;
  return lacks_space(descriptor, bytes) ? -1 : syscall(SYS_writev, descriptor, parts, count);
}

ssize_t pwrite64(int descriptor, const void* data, size_t bytes, off64_t offset) {
  if (lacks_space(descriptor, bytes, offset)) return -1;
  return syscall(SYS_pwrite64, descriptor, data, bytes, offset);
}

int fsync(int descriptor) { return sync_slowly(SYS_fsync, descriptor); }

int fdatasync(int descriptor) { return sync_slowly(SYS_fdatasync, descriptor); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
