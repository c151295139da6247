#include "clients/ward/daemons/commands.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <google/protobuf/util/field_mask_util.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/core/error.h"

namespace vitals::ward {
namespace {

using google::protobuf::FieldMask;
using google::protobuf::util::FieldMaskUtil;

FieldMask admins_settings() {
  FieldMask mask;
  const google::protobuf::Descriptor& type = *v1::AlertSettings::descriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    if (!is_about_patient(type.field(i)->name())) mask.add_paths(type.field(i)->name());
  }
  return mask;
}

// The daemon cannot do this, since it may know the ward server as an admin.
void refuse_admins_settings(const v1::AlertSettings& limits, const FieldMask& mask = {}) {
  const FieldMask reserved = admins_settings();
  for (const std::string& key : reserved.paths()) {
    const auto is_within = [&](const std::string& path) {
      return path.substr(0, path.find('.')) == key;
    };
    const auto* field = v1::AlertSettings::descriptor()->FindFieldByName(key);
    if (v1::AlertSettings::GetReflection()->HasField(limits, field) ||
        std::ranges::any_of(mask.paths(), is_within)) {
      throw Error(Error::Kind::permission_denied,
                  fmt::format("'{}' is not a limit of the patient's; an admin changes it with "
                              "vitalsctl",
                              key),
                  key);
    }
  }
}

template <class Request, class Response>
Response pass_on(const Recipients& recipients, const Request& request) {
  return recipients.daemon.call<Response>(request);
}

v1::Bed admit_patient(const Recipients& recipients, const v1::AdmitPatientRequest& request) {
  refuse_admins_settings(request.limits());
  return recipients.daemon.call<v1::Bed>(request);
}

v1::Bed transfer_patient(const Recipients& recipients, const v1::TransferPatientRequest& request) {
  return recipients.daemon.transfer({request.bed_id(), request.actor(), request.etag()},
                                    recipients.to_daemon, request.to_bed_id(),
                                    {request.force(), request.bed_is_empty()});
}

v1::Bed update_limits(const Recipients& recipients, const v1::UpdateLimitsRequest& given) {
  refuse_admins_settings(given.limits(), given.update_mask());
  v1::UpdateLimitsRequest request = given;
  // Replacing all limits leaves those that an admin has changed.
  if (std::ranges::count(request.update_mask().paths(), "*") > 0) {
    const v1::Bed bed = recipients.daemon.bed(request.bed_id());
    FieldMaskUtil::MergeMessageTo(bed.limits(), admins_settings(), {}, request.mutable_limits());
    if (request.etag().empty()) request.set_etag(bed.care_etag());
  }
  return recipients.daemon.call<v1::Bed>(request);
}

v1::ExportStayResponse export_stay(const Recipients& recipients,
                                   const v1::ExportStayRequest& request) {
  return recipients.daemon.export_stay(request);
}

template <class Request, class Response = v1::Bed,
          Response (*run)(const Recipients&, const Request&) = pass_on<Request, Response>>
Command command_at(std::string_view path, bool is_slow = false) {
  return {
      path, &Request::default_instance(),
      [](const Recipients& recipients, const google::protobuf::Message& request) -> AnyMessage {
        return std::make_unique<Response>(run(recipients, static_cast<const Request&>(request)));
      },
      is_slow};
}

}  // namespace

const Command* find_command(std::string_view path) {
  static const std::array commands{
      command_at<v1::AdmitPatientRequest, v1::Bed, admit_patient>("/api/admit"),
      command_at<v1::CorrectStayRequest>("/api/correct"),
      command_at<v1::TransferPatientRequest, v1::Bed, transfer_patient>("/api/transfer"),
      command_at<v1::DischargePatientRequest>("/api/discharge"),
      command_at<v1::UpdateLimitsRequest, v1::Bed, update_limits>("/api/limits"),
      command_at<v1::BeginStandbyRequest>("/api/standby"),
      command_at<v1::EndStandbyRequest>("/api/resume"),
      command_at<v1::DeclareBedEmptyRequest>("/api/bed-empty"),
      command_at<v1::RaiseTestAlarmRequest, v1::Alert>("/api/test-alarm"),
      command_at<v1::EraseStayIdentityRequest, v1::Stay>("/api/erase-stay"),
      command_at<v1::ExportStayRequest, v1::ExportStayResponse, export_stay>("/api/export-stay",
                                                                             /*is_slow=*/true)};
  const auto* const found = std::ranges::find(commands, path, &Command::path);
  return found != commands.end() ? found : nullptr;
}

}  // namespace vitals::ward
