#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace vitals::test {

std::filesystem::path source_path(std::string_view relative);
std::filesystem::path program_path(std::string_view name);

// A file of the reference data, which is not part of the project. It is looked for under
// $VITALS_REFERENCE_DATA, or else in "shared" beside the checkout. Skip the test if it is absent.
std::optional<std::filesystem::path> reference_data(std::string_view relative);

// A new folder that is removed with this object.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace vitals::test
