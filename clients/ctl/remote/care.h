#pragma once

#include "clients/ctl/remote/actions.h"

// The commands that change a bed's stay or its standby. Each throws Error.
namespace vitals::remote {

struct Destination {
  std::string bed_id{};
  Connection daemon{.server = ""};  // what is empty is as in the session
};

struct StandbyOptions {
  std::string span{};
  bool until_back = false;
  std::string reason{};
};

void admit(const Session& session, const BedChange& change, const Patient& patient);
void correct(const Session& session, const BedChange& change, const Patient& patient);
void transfer(const Session& session, const BedChange& change, const Destination& destination,
              const Departure& departure);
void discharge(const Session& session, const BedChange& change, const Departure& departure);
void standby(const Session& session, const BedChange& change, const StandbyOptions& options);
void resume(const Session& session, const BedChange& change);

}  // namespace vitals::remote
