#pragma once

#include <chrono>
#include <filesystem>
#include <memory>

namespace vitals::test {

// X4M03 modules on pseudo-terminals, all on one thread. They loop over one rendered scene, so that
// they take little of the processor that the daemon is measured on.
class EmulatedRadars {
 public:
  using WallTime = std::chrono::system_clock::time_point;

  // Their ports are `folder`/port0, `folder`/port1, ...
  EmulatedRadars(const std::filesystem::path& folder, size_t count, double speed);
  ~EmulatedRadars();

  // When that radar's last frame before `time` was due to be sent. Safe from any thread.
  WallTime last_due_before(size_t radar, WallTime time) const;

 private:
  struct Rig;
  std::unique_ptr<Rig> rig_;
};

}  // namespace vitals::test
