#pragma once

#include <memory>

#include "clients/ctl/remote/actions.h"

namespace CLI {
class App;
}

namespace vitals {

// `vitalsctl report`, of recordings or of a daemon's bed. It runs inside app.parse(), and throws
// Error.
void add_report_command(CLI::App& app, const std::shared_ptr<const remote::Session>& session);

}  // namespace vitals
