#include <google/protobuf/empty.pb.h>

#include "clients/cpp/client.h"
#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::remote {
namespace {

constexpr size_t longest_place = 90;  // the daemon takes 100, and printable() adds an ellipsis

template <class Request>
Request request_for(const BedChange& change) {
  Request request;
  request.set_bed_id(change.bed_id);
  request.set_actor(change.actor);
  request.set_etag(change.etag);
  return request;
}

template <class Request>
Request request_for(const BedChange& change, const Departure& departure) {
  auto request = request_for<Request>(change);
  request.set_force(departure.force);
  request.set_bed_is_empty(departure.bed_is_empty);
  return request;
}

v1::AdmitPatientRequest admission_of(const BedChange& change, const Patient& patient) {
  auto request = request_for<v1::AdmitPatientRequest>(change);
  request.set_name(patient.name.value_or(""));
  request.set_patient_id(patient.id.value_or(""));
  request.set_profile(patient.profile);
  return request;
}

std::string place_of(const std::string& bed_id, const Client& client) {
  return printable(bed_id + " at " + client.address(), longest_place);
}

// A call that had no answer may yet have been carried out.
bool is_in_doubt(const Error& error) { return error.kind() == Error::Kind::unavailable; }

}  // namespace

v1::Bed Client::admit(const BedChange& change, const Patient& patient) const {
  return call<v1::Bed>(admission_of(change, patient));
}

v1::Bed Client::correct_stay(const BedChange& change, const Patient& patient) const {
  auto request = request_for<v1::CorrectStayRequest>(change);
  if (patient.name) request.set_name(*patient.name);
  if (patient.id) request.set_patient_id(*patient.id);
  request.set_profile(patient.profile);
  return call<v1::Bed>(request);
}

v1::Bed Client::discharge(const BedChange& change, const Departure& departure) const {
  return call<v1::Bed>(request_for<v1::DischargePatientRequest>(change, departure));
}

v1::Bed Client::transfer(const BedChange& change, const std::string& to_bed_id,
                         const Departure& departure) const {
  auto request = request_for<v1::TransferPatientRequest>(change, departure);
  request.set_to_bed_id(to_bed_id);
  return call<v1::Bed>(request);
}

// Nothing is undone, since a patient who has two beds is safer than one who has none.
v1::Bed Client::transfer(const BedChange& change, const Client& to, const std::string& to_bed_id,
                         const Departure& departure) const {
  if (to.address() == address()) return transfer(change, to_bed_id, departure);
  const std::string here = place_of(change.bed_id, *this);
  const std::string there = place_of(to_bed_id, to);
  const v1::Bed from = bed(change.bed_id);
  if (!from.has_stay()) {
    throw Error(Error::Kind::failed_precondition, "nobody is admitted to " + here);
  }

  auto leaving = request_for<v1::DischargePatientRequest>(change, departure);
  if (change.etag.empty()) leaving.set_etag(from.care_etag());
  leaving.set_transferred_to(there);
  leaving.set_validate_only(true);
  call<v1::Bed>(leaving);

  const v1::Stay& stay = from.stay();
  v1::AdmitPatientRequest arriving =
      admission_of({to_bed_id, change.actor}, {stay.name(), stay.patient_id(), stay.profile()});
  *arriving.mutable_limits() = from.limits();
  arriving.set_transferred_from(here);
  v1::Bed arrived;
  try {
    to.call(arriving, arrived);
  } catch (const Error& error) {
    throw Error(error.kind(),
                "the patient is still admitted to " + here +
                    (is_in_doubt(error) ? ", and probably not to " : ", and not to ") + there +
                    ": " + error.what());
  }

  leaving.set_validate_only(false);
  try {
    call<v1::Bed>(leaving);
  } catch (const Error& error) {
    throw Error(Error::Kind::failed_precondition,
                "the patient is now admitted to " + there +
                    (is_in_doubt(error) ? ", but may not be" : ", but was not") +
                    " discharged from " + here +
                    "; look at that bed, and discharge it: " + error.what());
  }
  return arrived;
}

v1::Bed Client::update_limits(const BedChange& change, const v1::AlertSettings& limits,
                              const std::vector<std::string>& paths) const {
  auto request = request_for<v1::UpdateLimitsRequest>(change);
  *request.mutable_limits() = limits;
  for (const std::string& path : paths) request.mutable_update_mask()->add_paths(path);
  return call<v1::Bed>(request);
}

v1::Bed Client::begin_standby(const BedChange& change, const std::string& reason,
                              std::optional<std::chrono::seconds> duration, bool until_back) const {
  auto request = request_for<v1::BeginStandbyRequest>(change);
  request.set_reason(reason);
  if (duration) request.mutable_duration()->set_seconds(duration->count());
  request.set_until_back(until_back);
  return call<v1::Bed>(request);
}

v1::Bed Client::end_standby(const BedChange& change) const {
  return call<v1::Bed>(request_for<v1::EndStandbyRequest>(change));
}

void Client::delete_bed(const std::string& id, const std::string& actor) const {
  v1::DeleteBedRequest request;
  request.set_id(id);
  request.set_actor(actor);
  call<google::protobuf::Empty>(request);
}

v1::Stay Client::stay(const std::string& id) const {
  std::optional<v1::Stay> found;
  list(v1::ListStaysRequest(), [&](const v1::Stay& listed) {
    if (listed.id() == id) found = listed;
    return !found;
  });
  if (found) return *found;
  throw Error(Error::Kind::not_found, "there is no stay '" + printable(id) + "'");
}

v1::ExportStayResponse Client::export_stay(v1::ExportStayRequest request) const {
  return merged<v1::ExportStayResponse>(std::move(request));
}

v1::Stay Client::erase_identity(const std::string& stay_id, const std::string& actor) const {
  v1::EraseStayIdentityRequest request;
  request.set_id(stay_id);
  request.set_actor(actor);
  return call<v1::Stay>(request);
}

void Client::list(v1::ListStaysRequest request, const Reader<v1::Stay>& read) const {
  read_pages(std::move(request), &v1::ListStaysResponse::stays, read);
}

void Client::list(v1::ListActionsRequest request, const Reader<v1::Action>& read) const {
  read_pages(std::move(request), &v1::ListActionsResponse::actions, read);
}

void Client::list(v1::ListEpisodesRequest request, const Reader<v1::Episode>& read) const {
  read_pages(std::move(request), &v1::ListEpisodesResponse::episodes, read);
}

}  // namespace vitals::remote
