#pragma once

#include <filesystem>
#include <optional>

#include "server/store/batch.h"
#include "vitals/v1/stored_checkpoint.pb.h"

namespace vitals {

// A second copy of the beds and the numbering, in a plain file. It needs no lock and no log, so it
// outlasts what befalls the database.
class Checkpoint {
 public:
  static constexpr auto file_name = "checkpoint.pb";

  Checkpoint(const std::filesystem::path& state_dir, const std::string& boot_id,
             const char* name = file_name);

  // Empty if there is no file. Throws Error when there is one that cannot be used.
  std::optional<StoredState> read() const;

  // These two change only what the next write() holds.
  void reset_to(const StoredState& state);
  // `batch` must hold all of this run's events and records that the database lacks, and `earlier`
  // those of the runs before.
  void update(const Batch& batch, const Batch& earlier, AlertCounters counters,
              const Lineage& lineage);
  // These two throw Error. The first also works on a disk that has filled since an earlier write.
  void write() const;
  void write_without_sync() const;
  void remove() const;

  std::map<std::string, BedState> beds() const;

 private:
  std::filesystem::path path_;
  v1::StoredCheckpoint content_;
};

}  // namespace vitals
