#pragma once

#include "server/rpc/backend.h"

// The answers to the API's lists, apart from how they travel. Each throws Error.
namespace vitals {

// On the monitor's thread.
v1::ListSensorsResponse list_sensors(const Monitor& monitor, const v1::ListSensorsRequest& request);
v1::ListBedsResponse list_beds(const Monitor& monitor, const v1::ListBedsRequest& request);
v1::ListAlertsResponse list_open_alerts(const Monitor& monitor,
                                        const v1::ListAlertsRequest& request);

// On the history's thread.
v1::ListAlertsResponse list_all_alerts(const Backend& backend,
                                       const v1::ListAlertsRequest& request);
v1::ListTrendPointsResponse list_trend_points(const Backend& backend,
                                              const v1::ListTrendPointsRequest& request,
                                              WallTime now);

}  // namespace vitals
