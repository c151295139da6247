#pragma once

#include <memory>

#include "clients/ctl/remote/actions.h"
#include "clients/ctl/remote/command_line.h"

namespace vitals {

// Adds the commands for stays, limits and standby, and for what is kept of them.
void add_stay_commands(CLI::App& app, const std::shared_ptr<const remote::Session>& session);

}  // namespace vitals
