#pragma once

#include <string>
#include <vector>

#include "clients/report/handover.h"
#include "clients/ward/daemons/daemon_link.h"

namespace vitals::ward {

// The HTTP server drops a request after 15 s, and a sheet with gaps is better than none.
inline constexpr std::chrono::seconds longest_report_wait{12};

// Asks all daemons at once, and blocks. The beds of one that fails are as `board` has them, and say
// why their night is not known. Throws Error if the night is no date.
report::Handover ward_handover(const std::vector<DaemonLink*>& daemons, const api::Board& board,
                               const std::string& night);

}  // namespace vitals::ward
