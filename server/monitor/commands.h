#pragma once

#include "server/monitor/monitor.h"
#include "vitals/v1/stay_service.pb.h"

// What operators ask of the monitor's beds, on its thread. Each checks its request, and then either
// throws Error and changes nothing, or returns the reply. Send that once the monitor is flushed.
namespace vitals::commands {

v1::Alert carry_out(Monitor& monitor, const v1::AcknowledgeAlertRequest& request, Moment now);
v1::Alert carry_out(Monitor& monitor, const v1::PauseAlertRequest& request, Moment now);
v1::Alert carry_out(Monitor& monitor, const v1::ResumeAlertRequest& request, Moment now);
v1::Alert carry_out(Monitor& monitor, const v1::RaiseTestAlarmRequest& request, Moment now);

v1::Bed carry_out(Monitor& monitor, const v1::DeclareBedEmptyRequest& request, Moment now);
v1::Bed carry_out(Monitor& monitor, const v1::BeginStandbyRequest& request, Moment now);
v1::Bed carry_out(Monitor& monitor, const v1::EndStandbyRequest& request, Moment now);
v1::Bed carry_out(Monitor& monitor, const v1::UpdateLimitsRequest& request, Moment now,
                  bool is_admin);

v1::Bed carry_out(Monitor& monitor, const v1::AdmitPatientRequest& request, Moment now);
v1::Bed carry_out(Monitor& monitor, const v1::CorrectStayRequest& request, Moment now);
v1::Bed carry_out(Monitor& monitor, const v1::TransferPatientRequest& request, Moment now);
// A bed with no stay can be discharged too, if it or its settings have anything to put back.
v1::Bed carry_out(Monitor& monitor, const v1::DischargePatientRequest& request, Moment now,
                  bool has_patient_settings);
// `stay` is as it was last stored.
v1::Stay erase_identity(Monitor& monitor, v1::Stay stay, const std::string& actor, Moment now);

}  // namespace vitals::commands
