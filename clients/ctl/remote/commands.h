#pragma once

#include <memory>

#include "clients/ctl/remote/actions.h"

namespace CLI {
class App;
}

namespace vitals {

// Adds --server, --json and the commands that talk to a daemon. They run inside app.parse(), and
// throw Error. Returns what the options will have said by then.
std::shared_ptr<const remote::Session> add_remote_commands(CLI::App& app);

}  // namespace vitals
