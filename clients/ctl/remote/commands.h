#pragma once

namespace CLI {
class App;
}

namespace vitals {

// Adds --server, --json and the commands that talk to a daemon. They run inside app.parse(), and
// throw Error.
void add_remote_commands(CLI::App& app);

}  // namespace vitals
