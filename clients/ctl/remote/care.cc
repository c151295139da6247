#include "clients/ctl/remote/care.h"

#include <fmt/format.h>

#include "clients/ctl/remote/care_views.h"
#include "clients/ctl/remote/times.h"
#include "pipeline/core/error.h"

namespace vitals::remote {
namespace {

void confirm_stay(const Session& session, const v1::Bed& bed) {
  confirm(session, bed,
          fmt::format("{} has stay {}: {}, {}.", bed.id(), bed.stay().id(), patient_of(bed.stay()),
                      words(bed.effective_profile())));
}

Connection connection_to(const Destination& destination, const Connection& usual) {
  Connection to = destination.daemon;
  if (to.server.empty()) return usual;
  if (to.ca_file.empty()) to.ca_file = usual.ca_file;
  if ((to.token_file + to.certificate_file + to.key_file).empty()) {
    to.token_file = usual.token_file;
    to.certificate_file = usual.certificate_file;
    to.key_file = usual.key_file;
  }
  return to;
}

}  // namespace

void admit(const Session& session, const BedChange& change, const Patient& patient) {
  confirm_stay(session, Client(session.connection).admit(change, patient));
}

void correct(const Session& session, const BedChange& change, const Patient& patient) {
  if (!patient.name && !patient.id && patient.profile == v1::PROFILE_UNSPECIFIED) {
    throw invalid_argument("give --name, --patient-id or --profile");
  }
  confirm_stay(session, Client(session.connection).correct_stay(change, patient));
}

void transfer(const Session& session, const BedChange& change, const Destination& destination,
              const Departure& departure) {
  const Client to(connection_to(destination, session.connection));
  confirm_stay(session,
               Client(session.connection).transfer(change, to, destination.bed_id, departure));
}

void discharge(const Session& session, const BedChange& change, const Departure& departure) {
  const v1::Bed bed = Client(session.connection).discharge(change, departure);
  confirm(session, bed,
          fmt::format("{} has no stay, and is back to its defaults. {}", bed.id(),
                      bed.unwatched() ? "It has no sensor." : "It is still watched."));
}

void standby(const Session& session, const BedChange& change, const StandbyOptions& options) {
  std::optional<std::chrono::seconds> duration;
  if (!options.span.empty()) duration.emplace(parse_span_s(options.span, "--for"));
  if (!duration && !options.until_back) {
    throw invalid_argument("a standby has an end; give --for, such as --for 15m, or --until-back");
  }
  const v1::Bed bed = Client(session.connection)
                          .begin_standby(change, options.reason, duration, options.until_back);
  confirm(session, bed,
          fmt::format("{} raises no alerts until {}{}.", bed.id(),
                      options.until_back ? "the patient is back, and at the latest " : "",
                      local_time(bed.vitals().standby().end_time().seconds())));
}

void resume(const Session& session, const BedChange& change) {
  const v1::Bed bed = Client(session.connection).end_standby(change);
  confirm(session, bed, bed.id() + " is not in standby, and raises alerts.");
}

}  // namespace vitals::remote
