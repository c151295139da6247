#include "tests/support/paths.h"

#include <cerrno>
#include <cstdlib>
#include <fstream>

namespace vitals::test {

namespace fs = std::filesystem;

fs::path source_path(std::string_view relative) { return fs::path(VITALS_SOURCE_DIR) / relative; }

fs::path program_path(std::string_view name) { return fs::path(VITALS_PROGRAM_DIR) / name; }

std::optional<fs::path> reference_data(std::string_view relative) {
  const char* root = secure_getenv("VITALS_REFERENCE_DATA");
  fs::path path = (root != nullptr ? fs::path(root) : source_path("../shared")) / relative;
  if (!fs::exists(path)) return std::nullopt;
  return path;
}

TempDir::TempDir() {
  std::string name = fs::temp_directory_path() / "vitals-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category());
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempDir::write(std::string_view name, std::string_view content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

}  // namespace vitals::test
