#pragma once

#include "clients/ctl/remote/actions.h"

// The commands that read, export or erase what is kept of stays. Each throws Error.
namespace vitals::remote {

struct RecordOptions {
  std::string bed{};
  std::string stay{};
  std::optional<unsigned> limit{};
  std::string from{};
  std::string to{};
};

void stays(const Session& session, const RecordOptions& options);
void actions(const Session& session, const RecordOptions& options);
void episodes(const Session& session, const RecordOptions& options);

// With no file, it is printed.
void export_stay(const Session& session, const std::string& id, const std::string& actor,
                 const std::string& step, const std::string& file);
void erase_stay(const Session& session, const std::string& id, const std::string& actor);

}  // namespace vitals::remote
