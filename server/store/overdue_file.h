#pragma once

#include <filesystem>
#include <mutex>
#include <optional>

#include "server/store/batch.h"

namespace vitals {

// Holds what a slow disk has yet to sync, since that is announced all the same. It is written
// without a sync, and so outlasts the daemon's death but perhaps not a power cut. Safe from any
// thread.
class OverdueFile {
 public:
  OverdueFile(std::filesystem::path state_dir, std::string boot_id);

  // Adds what the file has and the state lacks. Throws Error if the file cannot be used.
  void add_to(StoredState& state) const;

  // `batch` holds all that the writes up to this lineage's bring, and that is not yet stored.
  void write(const Batch& batch, const Lineage& lineage);
  // Removes the file if these writes have made it needless.
  void on_stored(uint64_t write_count);

 private:
  const std::filesystem::path state_dir_;
  const std::string boot_id_;
  std::mutex mutex_;
  std::optional<uint64_t> needed_until_ = 0;  // a write count; an earlier run may have left a file
};

}  // namespace vitals
