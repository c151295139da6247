#include "sensors/formats/video/camera_child.h"

#include <cstdlib>
#include <filesystem>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/video/video_input.h"

namespace vitals::video {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> command(bool loops) {
  std::error_code ignored;
  const std::string own_folder = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  const char* path = secure_getenv("PATH");
  table::Cells folders;
  table::split(path != nullptr ? path : "", ':', folders);
  folders.insert(folders.begin(), own_folder);
  for (const fs::path folder : folders) {
    const std::string program = folder / "vitals-camera";
    if (!folder.is_absolute() || access(program.c_str(), X_OK) != 0) continue;
    if (loops) return {program, "--loop"};
    return {program};
  }
  throw Error(Error::Kind::unavailable,
              "video needs vitals-camera, which is neither beside this program nor on the PATH; "
              "install libopencv-objdetect-dev and opencv-data, and build again");
}

}  // namespace

CameraChild::CameraChild(const std::string& input, bool loops)
    : process_(command(loops), fmt::format("{}={}", input_variable, input)) {}

std::optional<std::string> CameraChild::failure() {
  if (!output_.last_error().empty()) return output_.last_error();
  const auto failure = process_.failure();
  return failure ? std::optional("vitals-camera " + *failure) : std::nullopt;
}

}  // namespace vitals::video
