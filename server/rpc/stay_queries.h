#pragma once

#include "server/rpc/backend.h"
#include "vitals/v1/stay_service.pb.h"

// The answers about stays and what was done in them. Each runs on the history's thread, and throws
// Error.
namespace vitals {

v1::ListStaysResponse list_stays(const Backend& backend, const v1::ListStaysRequest& request);
v1::ListActionsResponse list_actions(const Backend& backend, const v1::ListActionsRequest& request);
v1::ListEpisodesResponse list_episodes(const Backend& backend,
                                       const v1::ListEpisodesRequest& request);
// Its first page leaves an action in the history.
v1::ExportStayResponse export_stay(const Backend& backend, const v1::ExportStayRequest& request,
                                   Moment now);

}  // namespace vitals
