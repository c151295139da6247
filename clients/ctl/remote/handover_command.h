#pragma once

#include <memory>

#include "clients/ctl/remote/actions.h"
#include "clients/ctl/remote/command_line.h"

namespace vitals {

void add_handover_command(CLI::App& app, const std::shared_ptr<const remote::Session>& session);

}  // namespace vitals
